-- The moves of one input by 1, up or down, that change one of a sample's conditions. A row has the moved values alone.
WITH moves (first, second) AS NOT MATERIALIZED (VALUES (1e0, 0e0), (-1e0, 0e0), (0e0, 1e0), (0e0, -1e0)),

-- Sand takes up a move of gravel or fines.
gradings AS (
    SELECT
        row, grading_key AS own_key, has_cobbles, has_boulders,
        gravel_pct + more_gravel AS gravel_pct,
        sand_pct - more_gravel - more_fines AS sand_pct,
        fines_pct + more_fines AS fines_pct
    FROM (
        SELECT
            *,
            greatest(least(first, sand_pct), -gravel_pct) AS more_gravel,
            greatest(least(second, sand_pct), -fines_pct) AS more_fines
        FROM soils
        CROSS JOIN moves
    )
),

-- A sieve is moved both ways at once: its conditions are then unknown if a limit is within reach.
shapes AS (
    SELECT
        row, shape_key AS own_key, cu, cc,
        p2_min - by_p2 AS p2_min,
        p2_max + by_p2 AS p2_max,
        p425_min - by_p425 AS p425_min,
        p425_max + by_p425 AS p425_max
    FROM (
        SELECT *, first * (p2_min = p2_max)::DOUBLE AS by_p2, second * (p425_min = p425_max)::DOUBLE AS by_p425
        FROM soils
        CROSS JOIN (FROM moves WHERE first + second > 0)
    )
),

-- A non-plastic soil with no liquid limit has no point on the chart to move.
plasticities AS (
    SELECT
        row, plasticity_key AS own_key, is_organic, is_peat,
        ll + first * (ll > 0)::DOUBLE AS ll,
        pi + greatest(second, -pi) * ((ll > 0 OR pi > 0) IS true)::DOUBLE AS pi
    FROM soils
    CROSS JOIN moves
)

SELECT row, gravel_pct, sand_pct, fines_pct, grading_key
FROM grading_conditions(gradings)
WHERE grading_key != own_key
UNION ALL BY NAME
SELECT row, p2_min, p2_max, p425_min, p425_max, shape_key
FROM shape_conditions(shapes)
WHERE shape_key != own_key
UNION ALL BY NAME
SELECT row, ll, pi, plasticity_key
FROM plasticity_conditions(plasticities)
WHERE plasticity_key != own_key;
