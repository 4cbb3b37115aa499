-- Every class that an incomplete record allows.
CREATE TEMP TABLE open_ranges AS
SELECT * FROM ranges SEMI JOIN incomplete USING (sample);

INSERT INTO possible BY NAME
SELECT * FROM possible_classes(open_ranges, getvariable('tolerance'));

-- A class that only this step decides has yet to be tried for being borderline.
INSERT INTO to_move
SELECT sample, 1
FROM settled
WHERE (uscs_symbol IS NOT null AND uscs_is_borderline IS null)
    OR (is1498_symbol IS NOT null AND is1498_is_borderline IS null)
    OR (aashto_group IS NOT null AND aashto_is_borderline IS null);
