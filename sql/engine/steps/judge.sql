-- The verdict on each record that departs from the computed class, and its cause.
-- Where a record says organic and no test says otherwise, it is also held against what an organic soil would be.
WITH records AS (
    SELECT * REPLACE (
        if(doubts_organic, within_1 || [as_organic(near) FOR near IN within_1], within_1) AS within_1,
        if(doubts_organic, within_3 || [as_organic(far) FOR far IN within_3], within_3) AS within_3
    )
    FROM soils
),

classes AS (
    SELECT *, unnest(candidates) AS class FROM records
    UNION ALL
    SELECT *, as_organic(unnest(candidates)) FROM records WHERE doubts_organic
),

against_each AS (
    SELECT *, class_parts(system, class) AS class_parts
    FROM classes
),

compared AS (
    SELECT
        row,
        -- A dual fits if it holds this class, and a move reaches the dual or its other part.
        fits_class(system, parts, class) OR (
            len(parts) = 2 AND list_has_all(parts, class_parts) AND list_bool_or([
                list_has_all(parts, class_parts(system, other)) AND other != class FOR other IN within_3
            ])
        ) AS fits,
        cause_of_parting(system, parts, class, by_clay, codes) AS cause
    FROM against_each
),

-- Against several candidates, the cause is the last decision at which the record still fits one.
summed AS (
    SELECT row, bool_or(fits) AS fits, max(cause)[2] AS parting
    FROM compared
    GROUP BY row
)

SELECT
    row,
    CASE
        WHEN doubts_peat OR (fits AND (computed IS null OR doubts_organic)) THEN 'unverifiable'
        WHEN fits THEN 'partly'
        WHEN list_bool_or([is_recorded_class(system, parts, class) FOR class IN within_1]) THEN 'borderline'
        ELSE 'differs'
    END AS verdict,
    if(verdict = 'unverifiable', 'missing tests', parting) AS cause
FROM records
LEFT JOIN summed USING (row);
