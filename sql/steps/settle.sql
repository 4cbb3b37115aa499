-- Filled by the steps for incomplete records (reach 0) and for moves (reach 1 and 3), where a part needs them.
CREATE TEMP TABLE possible (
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

CREATE TEMP TABLE incomplete AS
SELECT sample FROM classes WHERE is_incomplete;

-- Whose row of classes each sample takes. What an incomplete record allows is its own.
CREATE TEMP VIEW answering AS
SELECT sample, if(is_incomplete, sample, twin) AS twin FROM classes;

-- Where every possibility gives one class, that is the class.
CREATE TEMP VIEW settled AS
SELECT
    sample,
    coalesce(classes.uscs_symbol, sole(uscs_symbols)) AS uscs_symbol,
    coalesce(classes.uscs_name, sole(uscs_names)) AS uscs_name,
    coalesce(classes.is1498_symbol, sole(is1498_symbols)) AS is1498_symbol,
    coalesce(classes.is1498_group, sole(is1498_groups)) AS is1498_group,
    coalesce(classes.aashto_group, sole(aashto_groups)) AS aashto_group,
    coalesce(classes.aashto_rating, sole(aashto_ratings)) AS aashto_rating,
    is_incomplete OR sample = twin AS has_own_row,
    has_grading,
    uscs_fines_symbol,
    is1498_fines_symbol,
    grading_shape,
    uscs_is_borderline,
    is1498_is_borderline,
    aashto_is_borderline,
    allowed.* EXCLUDE (sample, reach, uscs_names, aashto_ratings)
FROM classes
LEFT JOIN (SELECT * FROM possible WHERE reach = 0) AS allowed USING (sample);

-- The samples, with their reach, that the step for moves must try.
CREATE TEMP TABLE to_move (sample UINTEGER, reach INTEGER);
