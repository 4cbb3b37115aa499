-- The chart's conditions as they are, and after each move of LL or PI by 1.
-- A non-plastic soil with no liquid limit has no point on the chart to move.
WITH moved AS (
    SELECT
        row, first != second AS is_moved, is_organic, is_peat,
        ll + first * (ll > 0)::DOUBLE AS ll,
        pi + greatest(second, -pi) * ((ll > 0 OR pi > 0) IS true)::DOUBLE AS pi
    FROM soils
    CROSS JOIN (VALUES (0e0, 0e0), (1e0, 0e0), (-1e0, 0e0), (0e0, 1e0), (0e0, -1e0)) AS moves (first, second)
)

SELECT row, is_moved, COLUMNS('_code$') FROM plasticity_codes(moved);
