-- Guidance only (IS 1498 clause 3.8): design needs tests on the soil itself.
-- It is withheld from a soil that may be organic, since its group is that of an inorganic one.
CREATE VIEW engineering_use AS
SELECT
    project,
    sample_id,
    location_id,
    depth_m,
    is1498_symbol,
    samples.is1498_group,
    samples.is1498_subdivision,
    is1498_roads.* EXCLUDE (is1498_group, is1498_subdivision),
    is1498_embankments.* EXCLUDE (is1498_group),
    is1498_canals.* EXCLUDE (is1498_group),
    may_be_black_cotton
FROM samples
LEFT JOIN is1498_roads
    ON if(may_be_organic, null, samples.is1498_group) = is1498_roads.is1498_group
    AND samples.is1498_subdivision IS NOT DISTINCT FROM is1498_roads.is1498_subdivision
LEFT JOIN is1498_embankments ON if(may_be_organic, null, samples.is1498_group) = is1498_embankments.is1498_group
LEFT JOIN is1498_canals ON if(may_be_organic, null, samples.is1498_group) = is1498_canals.is1498_group;

-- The percent of the whole sample that passes a size, read off its curve as a run reads it. NULL where that is open.
CREATE MACRO passing_at(size_mm) AS TABLE
WITH asked AS (
    SELECT CASE size_mm WHEN 0.074 THEN 0.075 WHEN 0.42 THEN 0.425 WHEN 4.76 THEN 4.75 ELSE size_mm END::DOUBLE AS size
),

-- The nearest point that is no finer is (d1, p1), and the nearest finer one is (d0, p0).
segments AS (
    SELECT
        project, sample_id, size,
        min(d) FILTER (is_used AND d >= size) AS d1,
        arg_min(passing_pct, d) FILTER (is_used AND d >= size) AS p1,
        max(d) FILTER (is_used AND d < size) AS d0,
        arg_max(passing_pct, d) FILTER (is_used AND d < size) AS p0,
        (min(d) FILTER (NOT is_used AND d >= size) < d1 OR max(d) FILTER (NOT is_used AND d < size) > d0) IS true
            AS spans_a_fault
    FROM (SELECT *, curves.size_mm AS d FROM curves)
    CROSS JOIN asked
    WHERE size > 0
    GROUP BY project, sample_id, size
)

SELECT project, sample_id, CASE
    WHEN d1 = size OR (size = 75 AND d1 <= 80) OR p1 = coalesce(p0, 0) THEN p1
    WHEN p0 = 100 THEN 100
    -- Points that are far apart only bound what lies between, unless one is near.
    WHEN spans_a_fault OR (exact(d1 / d0) > 15 AND exact(least(d1 / size, size / d0)) > 1.3) THEN null
    WHEN getvariable('interpolation') = 'linear' THEN exact(p0 + (p1 - p0) * (size - d0) / (d1 - d0))
    ELSE exact(p0 + (p1 - p0) * ln(size / d0) / ln(d1 / d0))
END AS passing_pct
FROM samples
LEFT JOIN segments USING (project, sample_id);
