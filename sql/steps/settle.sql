-- An incomplete record has a class where every possibility gives the same one. Otherwise it has candidates.
WITH settled AS (
    SELECT * REPLACE (
        coalesce(uscs_symbol, sole(uscs_symbols)) AS uscs_symbol,
        coalesce(uscs_name, sole_name) AS uscs_name,
        coalesce(is1498_symbol, sole(is1498_symbols)) AS is1498_symbol,
        coalesce(is1498_group, sole(is1498_groups)) AS is1498_group,
        coalesce(aashto_group, sole(aashto_groups)) AS aashto_group,
        coalesce(aashto_rating, sole_rating) AS aashto_rating
    )
    FROM soils
)

SELECT
    * EXCLUDE (has_grading, sole_name, sole_rating, is1498_groups, tests),
    CASE WHEN has_grading AND uscs_symbol IS null THEN uscs_symbols END AS uscs_candidates,
    CASE WHEN has_grading AND (is1498_symbol IS null OR is1498_group IS null) THEN is1498_groups END
        AS is1498_candidates,
    CASE WHEN has_grading AND aashto_group IS null THEN aashto_groups END AS aashto_candidates,
    CASE WHEN uscs_symbol IS null THEN [
        test FOR test IN coalesce(tests, []) IF has_grading OR test != 'grading_curve'
    ] END AS missing_tests
FROM settled;
