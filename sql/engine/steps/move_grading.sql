-- The grading's conditions as they are, and after each move of gravel or fines by 1. Sand takes up the move.
WITH moves AS (
    SELECT
        *,
        greatest(least(first, sand_pct), -gravel_pct) AS more_gravel,
        greatest(least(second, sand_pct), -fines_pct) AS more_fines
    FROM soils
    CROSS JOIN (VALUES (0e0, 0e0), (1e0, 0e0), (-1e0, 0e0), (0e0, 1e0), (0e0, -1e0)) AS moves (first, second)
),

moved AS (
    SELECT
        row, first != second AS is_moved, has_cobbles, has_boulders,
        gravel_pct + more_gravel AS gravel_pct,
        sand_pct - more_gravel - more_fines AS sand_pct,
        fines_pct + more_fines AS fines_pct
    FROM moves
)

SELECT row, is_moved, COLUMNS('_code$') FROM grading_codes(moved);
