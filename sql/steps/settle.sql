-- Filled by the steps for incomplete records (reach 0) and for moves (reach 1 and 3), where a part needs them.
CREATE OR REPLACE TEMP TABLE possible (
    sample UINTEGER,
    reach INTEGER,
    uscs_symbols VARCHAR[],
    uscs_names VARCHAR[],
    is1498_symbols VARCHAR[],
    is1498_groups VARCHAR[],
    aashto_groups VARCHAR[],
    aashto_ratings VARCHAR[],
    needs_limits BOOLEAN,
    needs_grading BOOLEAN,
    needs_curve BOOLEAN
);

CREATE OR REPLACE TEMP TABLE incomplete AS
SELECT sample
FROM classes
WHERE uscs_name IS null OR is1498_symbol IS null OR is1498_group IS null OR aashto_group IS null;

-- Where every possibility gives one class, that is the class.
CREATE OR REPLACE TEMP VIEW settled AS
SELECT
    sample,
    coalesce(classes.uscs_symbol, sole(uscs_symbols)) AS uscs_symbol,
    coalesce(classes.uscs_name, sole(uscs_names)) AS uscs_name,
    coalesce(classes.is1498_symbol, sole(is1498_symbols)) AS is1498_symbol,
    coalesce(classes.is1498_group, sole(is1498_groups)) AS is1498_group,
    coalesce(classes.aashto_group, sole(aashto_groups)) AS aashto_group,
    coalesce(classes.aashto_rating, sole(aashto_ratings)) AS aashto_rating,
    coalesce(classes.is1498_name, is1498_name(sole(is1498_symbols))) AS is1498_name,
    uscs_fines_symbol,
    is1498_fines_symbol,
    ungapped_shape,
    uscs_is_borderline,
    is1498_is_borderline,
    aashto_is_borderline,
    allowed.* EXCLUDE (sample, reach, uscs_names, aashto_ratings)
FROM classes
LEFT JOIN (SELECT * FROM possible WHERE reach = 0) AS allowed USING (sample);

-- The samples, with their reach, that the step for moves must try.
CREATE OR REPLACE TEMP TABLE to_move (sample UINTEGER, reach INTEGER);
