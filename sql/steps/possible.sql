-- For each question: every class that its sets of conditions allow, and which test would change the USCS symbol.
-- A row of `shapes`, `gradings` or `plasticities` has AASHTO's conditions or the others', and gives only those classes.
WITH tried AS MATERIALIZED (
    SELECT row, reach, grading_key, shape_key, plasticity_key
    FROM questions
    INNER JOIN shapes USING (shape_set)
    INNER JOIN gradings USING (grading_set, is_aashto)
    INNER JOIN plasticities USING (plasticity_set, is_aashto)
),

conditions AS (
    SELECT * REPLACE (
        whole_p2_at_most_50 OR caps_at_50 AS whole_p2_at_most_50,
        whole_p425_at_most_50 OR caps_at_50 AS whole_p425_at_most_50,
        whole_p425_at_most_30 OR caps_at_30 AS whole_p425_at_most_30
    )
    FROM (SELECT DISTINCT grading_key, shape_key, plasticity_key FROM tried)
    INNER JOIN (SELECT DISTINCT * EXCLUDE (grading_set, is_aashto) FROM gradings) USING (grading_key)
    INNER JOIN (SELECT DISTINCT * EXCLUDE (shape_set, is_aashto) FROM shapes) USING (shape_key)
    INNER JOIN (SELECT DISTINCT * EXCLUDE (plasticity_set, is_aashto) FROM plasticities) USING (plasticity_key)
),

classed AS MATERIALIZED (
    SELECT tried.*, uscs_symbol, uscs_name, is1498_symbol, is1498_group, aashto_group, aashto_rating
    FROM tried
    INNER JOIN classes_of(conditions) USING (grading_key, shape_key, plasticity_key)
),

-- A test matters when the other two do not fix the symbol.
wanted AS (
    SELECT
        row,
        CASE
            WHEN plasticity_key IS null THEN 'atterberg_limits'
            WHEN grading_key IS null THEN 'grading'
            ELSE 'grading_curve'
        END AS test
    FROM classed
    WHERE reach = 0
    GROUP BY row, GROUPING SETS ((grading_key, shape_key), (shape_key, plasticity_key), (grading_key, plasticity_key))
    HAVING min(uscs_symbol) != max(uscs_symbol)
)

SELECT *
FROM (
    SELECT
        row,
        -- list_distinct drops the NULL.
        list_sort(list_distinct(list(DISTINCT COLUMNS('^.*_(?:symbol|group)$')))) AS "\0s",
        CASE WHEN min(uscs_name) = max(uscs_name) THEN min(uscs_name) END AS sole_name,
        CASE WHEN min(aashto_rating) = max(aashto_rating) THEN min(aashto_rating) END AS sole_rating
    FROM classed
    GROUP BY row
)
LEFT JOIN (SELECT row, list_sort(list(DISTINCT test)) AS tests FROM wanted GROUP BY row) USING (row);
