-- The borders and labels of the USDA triangle, traced from the rule. Every corner lies on whole percentages.
WITH lattice AS (
    SELECT sand::DOUBLE AS sand, clay::DOUBLE AS clay
    FROM range(101) AS sands (sand)
    INNER JOIN range(101) AS clays (clay) ON sand + clay <= 100
),

probes AS (
    SELECT
        sand,
        clay,
        sand + 0.01 * cos(radians(bearing)) AS near_sand,
        clay + 0.01 * sin(radians(bearing)) AS near_clay
    FROM lattice
    CROSS JOIN range(10, 360, 20) AS bearings (bearing)
),

touching AS MATERIALIZED (
    SELECT DISTINCT sand, clay, usda_texture_at(near_sand, near_clay) AS texture
    FROM probes
    WHERE near_sand > 0 AND near_clay > 0 AND near_sand + near_clay < 100
)

SELECT
    'border' AS kind,
    one.texture || '/' || other.texture AS label,
    sand,
    clay,
    row_number() OVER (ORDER BY label, sand + clay DESC, clay) AS place
FROM touching AS one
INNER JOIN touching AS other USING (sand, clay)
WHERE one.texture < other.texture
UNION ALL
SELECT 'zone', texture, round(avg(sand), 1), round(avg(clay), 1), 0
FROM touching
GROUP BY texture
ORDER BY place, label;
