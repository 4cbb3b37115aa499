-- The sets of shape conditions that each range allows: one value from each band of Cu, Cc and the two AASHTO sieves.
-- No system reads both pairs, so they vary together.
WITH tried AS (
    SELECT
        shape_range,
        coalesce(ranges.cu, trial.cu) AS cu,
        coalesce(ranges.cc, trial.cc) AS cc,
        clamp(p2, ranges.p2_min, ranges.p2_max) AS p2_min,
        clamp(p2, ranges.p2_min, ranges.p2_max) AS p2_max,
        clamp(p425, ranges.p425_min, ranges.p425_max) AS p425_min,
        clamp(p425, ranges.p425_min, ranges.p425_max) AS p425_max
    FROM ranges
    CROSS JOIN (VALUES (1, 1, 0, 0), (5, 2, 100, 0), (99, 2, 40, 40), (99, 9, 100, 100)) AS trial (cu, cc, p2, p425)
)

SELECT DISTINCT * EXCLUDE (cu, cc, p2_min, p2_max, p425_min, p425_max)
FROM shape_conditions(tried);
