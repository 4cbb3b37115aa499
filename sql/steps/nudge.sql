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
        SELECT *, clamp(first, -gravel_pct, sand_pct) AS more_gravel, clamp(second, -fines_pct, sand_pct) AS more_fines
        FROM soils
        CROSS JOIN moves
    )
),

shapes AS (
    SELECT
        row, shape_key AS own_key, cu, cc,
        p2_min + more_p2 AS p2_min,
        p2_max + more_p2 AS p2_max,
        p425_min + more_p425 AS p425_min,
        p425_max + more_p425 AS p425_max
    FROM (
        SELECT *, if(p2_min = p2_max, first, 0) AS more_p2, if(p425_min = p425_max, second, 0) AS more_p425
        FROM soils
        CROSS JOIN moves
    )
),

-- A non-plastic soil with no liquid limit has no point on the chart to move.
plasticities AS (
    SELECT
        row, plasticity_key AS own_key, is_organic, is_peat,
        if(ll > 0, ll + first, ll) AS ll,
        if(ll > 0 OR pi > 0, pi + clamp(second, -pi, null), pi) AS pi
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
