-- The percent of the whole sample that passes a size, read off its curve as a run reads it. NULL where that is open.
-- `least` and `most` are what the points on either side allow.
CREATE MACRO passing_range(size_mm) AS TABLE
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
    WHEN store_interpolation() = 'linear' THEN exact(p0 + (p1 - p0) * (size - d0) / (d1 - d0))
    ELSE exact(p0 + (p1 - p0) * ln(size / d0) / ln(d1 / d0))
END AS passing_pct,
coalesce(passing_pct, p0, if(p1 IS null, null, 0)) AS least,
coalesce(passing_pct, p1, if(p0 IS null, null, 100)) AS most
FROM samples
LEFT JOIN segments USING (project, sample_id);

CREATE MACRO passing_at(size_mm) AS TABLE SELECT project, sample_id, passing_pct FROM passing_range(size_mm);

-- Sand, silt and clay at a triangle's own cuts, as shares of the part under 2 mm, and its texture.
-- A survey that gives only USDA's shares has no curve. Its silt is then carried from 0.05 mm to a cut just above.
CREATE MACRO textures(triangle) AS TABLE
WITH cuts AS (SELECT triangle_cuts(triangle)[1] AS silt_mm, triangle_cuts(triangle)[2] AS clay_mm),

from_curve AS (
    SELECT
        project,
        sample_id,
        100 * silt.passing_pct / nullif(earth.passing_pct, 0) AS curve_fines,
        100 * clay.passing_pct / nullif(earth.passing_pct, 0) AS curve_clay
    FROM passing_at(2) AS earth
    INNER JOIN passing_at(triangle_cuts(triangle)[1]) AS silt USING (project, sample_id)
    INNER JOIN passing_at(triangle_cuts(triangle)[2]) AS clay USING (project, sample_id)
),

shares AS (
    SELECT
        project, sample_id, usda_texture, bpr_texture,
        if(store_interpolation() = 'linear', (silt_mm - 0.05) / 1.95, ln(silt_mm / 0.05) / ln(40)) AS sand_turned_silt,
        clay_mm = 0.002 AND usda_sand_pct + usda_clay_pct IS NOT null
        AND (silt_mm = 0.05 OR curve_fines + curve_clay IS null) AS takes_usda_shares,
        exact(if(takes_usda_shares, usda_sand_pct * (1 - sand_turned_silt), 100 - curve_fines)) AS sand_pct,
        exact(if(takes_usda_shares, usda_clay_pct, curve_clay)) AS clay_pct,
        exact(100 - sand_pct - clay_pct) AS silt_pct
    FROM (SELECT project, sample_id, usda_sand_pct, usda_clay_pct, usda_texture, bpr_texture FROM samples)
    LEFT JOIN from_curve USING (project, sample_id)
    CROSS JOIN cuts
)

-- A run also gives its two textures where the tests only bound the shares.
SELECT project, sample_id, sand_pct, silt_pct, clay_pct, CASE lower(triangle)
    WHEN 'usda' THEN usda_texture
    WHEN 'bpr' THEN bpr_texture
    ELSE texture_at(triangle, sand_pct, silt_pct, clay_pct)
END AS texture
FROM shares;
