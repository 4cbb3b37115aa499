-- The classes that the known values decide outright. A flag that could not be read leaves the soil to the search.
WITH conditions AS (FROM all_conditions(soils))

SELECT
    row,
    CASE WHEN is_organic IS NOT null AND is_peat IS NOT null
        THEN COLUMNS(['uscs_symbol', 'uscs_name', 'is1498_symbol', 'is1498_group', 'aashto_group', 'aashto_rating'])
    END AS "\0",
    uscs_fines_rule(uscs_fines_type, ll_at_least_50) AS uscs_fines_symbol,
    CASE WHEN is_organic IS NOT null
        THEN is1498_fines_rule(is_organic, is1498_fines_type, is1498_band, on_ll_35, on_ll_50)
    END AS is1498_fines_symbol,
    grading_shape(has_gap, uscs_is_well_graded, cu_at_least_4) AS grading_shape
FROM classes_of(conditions);
