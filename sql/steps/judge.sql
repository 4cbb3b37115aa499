-- The verdict on each record that departs from the computed class, and its cause.
WITH against_each AS (
    SELECT *, list_filter(parts, lambda part: part != class) AS other_parts, class_parts(system, class) AS class_parts
    FROM (SELECT *, unnest(candidates) AS class FROM soils)
),

compared AS (
    SELECT
        row,
        -- A dual fits if it holds this class, and a move reaches the dual or its other part.
        bool_or(fits_class(system, parts, class) OR (
            len(parts) = 2 AND list_has_all(parts, class_parts) AND list_bool_or([
                list_has_all(parts, class_parts(system, other)) AND other != class FOR other IN within_3
            ])
        )) AS fits_a_candidate,
        -- Against several candidates, the cause is the last decision at which the record still fits one.
        max(CASE system
            WHEN 'usda' THEN texture_cause(other_parts, by_clay)
            WHEN 'aashto' THEN aashto_cause(other_parts[1], class, pi_at_least_4, whole_pi_is_0, whole_pi_at_most_6)
            ELSE symbol_cause(
                list_aggregate(parts, 'string_agg', '-'), upper(class),
                pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line, ll_at_least_35, a_line_at_least_4
            )
        END)[2] AS parting
    FROM against_each
    GROUP BY row
)

SELECT
    row,
    CASE
        WHEN fits_a_candidate AND computed IS NOT null THEN 'partly'
        WHEN fits_a_candidate THEN 'unverifiable'
        WHEN list_bool_or([is_recorded_class(system, parts, class) FOR class IN within_1]) THEN 'borderline'
        ELSE 'differs'
    END AS verdict,
    if(verdict = 'unverifiable', 'missing tests', parting) AS cause
FROM soils
LEFT JOIN compared USING (row);
