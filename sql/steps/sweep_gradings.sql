-- The sets of grading conditions that each range allows. Gravel and fines range freely, and sand is what they leave.
WITH by_fines AS (
    SELECT *, at_tick(tick, fines_min, fines_max, extra := fines_at_tie) AS fines_pct
    FROM (
        SELECT
            *,
            exact(total - 2 * greatest(gravel_min, sand_min)) AS fines_at_tie,
            unnest(ticks(fines_min, fines_max)) AS tick
        FROM ranges
    )
),

by_coarse AS (
    SELECT
        *,
        greatest(gravel_min, exact(coarse - sand_max)) AS least_gravel,
        least(gravel_max, exact(coarse - sand_min)) AS most_gravel
    FROM (SELECT *, exact(total - fines_pct) AS coarse FROM by_fines)
),

-- The least gravel, the most, and as much as there is sand.
tried AS (
    SELECT
        grading_range, has_cobbles, has_boulders, fines_pct,
        clamp(coarse * share, least_gravel, most_gravel) AS gravel_pct,
        exact(coarse - gravel_pct) AS sand_pct,
        -- No more than the fines and the sand can pass AASHTO's sieves. Their ranges say so, unless sand stands alone.
        if(has_lone_sand, exact(fines_pct + sand_pct), 100) AS most_passing
    FROM by_coarse
    CROSS JOIN (VALUES (-1e0), (5e-1), (2e0)) AS shares (share)
    WHERE least_gravel < most_gravel OR (least_gravel = most_gravel AND share < 0)
)

SELECT DISTINCT ON (grading_range, grading_key) *
FROM (
    SELECT
        * EXCLUDE (gravel_pct, sand_pct, fines_pct, most_passing, grading_key),
        whole_passing_at_most_30(most_passing, most_passing) AS caps_at_30,
        whole_passing_at_most_50(most_passing, most_passing) AS caps_at_50,
        hash(conditions.grading_key, caps_at_30, caps_at_50) AS grading_key
    FROM grading_conditions(tried) AS conditions
);
