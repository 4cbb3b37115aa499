-- The codes that each range of gradings allows. Gravel and fines range freely, and sand is what they leave.
-- Besides the limits, the fines are tried where gravel and sand meet their own bounds, or each other.
WITH by_fines AS (
    SELECT
        *,
        unnest(points(fines_min, fines_max, fines_pct_limits() || [
            total - gravel_min - sand_min, total - gravel_min - sand_max, total - gravel_max - sand_min,
            total - gravel_max - sand_max, total - 2 * greatest(gravel_min, sand_min),
            total - 2 * least(gravel_max, sand_max)
        ])) AS fines_pct,
        exact(total - fines_pct) AS coarse
    FROM ranges
),

by_coarse AS (
    SELECT
        *,
        greatest(gravel_min, exact(coarse - sand_max)) AS least_gravel,
        least(gravel_max, exact(coarse - sand_min)) AS most_gravel
    FROM by_fines
),

-- The least gravel, the most, and as much as there is sand.
tried AS (
    SELECT
        row, has_cobbles, has_boulders, fines_pct, has_lone_sand,
        clamp(coarse * share, least_gravel, most_gravel) AS gravel_pct,
        exact(coarse - gravel_pct) AS sand_pct
    FROM by_coarse
    CROSS JOIN (VALUES (-1e0), (5e-1), (2e0)) AS shares (share)
    WHERE least_gravel < most_gravel OR (least_gravel = most_gravel AND share < 0)
),

-- No more than the fines and the sand can pass the finer sieves. Their own ranges say so, unless sand stands alone.
capped AS (
    SELECT
        *,
        CASE WHEN has_lone_sand THEN exact(fines_pct + sand_pct) END AS p2_max,
        p2_max AS p425_max,
        null::DOUBLE AS p2_min, null::DOUBLE AS p425_min, null::DOUBLE AS cu, null::DOUBLE AS cc
    FROM tried
)

SELECT DISTINCT row, COLUMNS('_code$') FROM grading_and_shape_codes(capped);
