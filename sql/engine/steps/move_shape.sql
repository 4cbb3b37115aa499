-- The shape's conditions as they are, and with a measured sieve moved both ways by 1. They are then unknown if a limit
-- is within reach.
WITH moved AS (
    SELECT
        row, first != second AS is_moved, cu, cc,
        if(p2_min = p2_max, first, 0) AS by_p2,
        if(p425_min = p425_max, second, 0) AS by_p425,
        p2_min - by_p2 AS p2_min,
        p2_max + by_p2 AS p2_max,
        p425_min - by_p425 AS p425_min,
        p425_max + by_p425 AS p425_max
    FROM soils
    CROSS JOIN (VALUES (0e0, 0e0), (1e0, 0e0), (0e0, 1e0)) AS moves (first, second)
)

SELECT row, is_moved, COLUMNS('_code$') FROM shape_codes(moved);
