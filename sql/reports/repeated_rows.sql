-- Each new file with no ids whose rows mostly have the tests of one older file, as a corrected copy has.
WITH unnamed AS (
    SELECT
        source_file,
        hash(
            project, location_id, depth_m, gravel_pct, fines_pct, usda_sand_pct, usda_clay_pct, liquid_limit,
            plastic_limit, water_content_pct
        ) AS tests,
        source_file IN (SELECT file FROM added_files) AS is_new,
        count(*) AS samples
    FROM samples
    WHERE starts_with(sample_id, source_file || ':') AND coalesce(fines_pct, usda_clay_pct, liquid_limit) IS NOT null
    GROUP BY ALL
),

sizes AS (
    SELECT source_file, sum(samples)::BIGINT AS samples FROM unnamed GROUP BY ALL
),

shared AS (
    SELECT later.source_file, earlier.source_file AS old_file, sum(least(later.samples, earlier.samples)) AS repeated
    FROM unnamed AS later
    INNER JOIN unnamed AS earlier ON later.tests = earlier.tests
    WHERE later.is_new AND NOT earlier.is_new
    GROUP BY ALL
)

SELECT shared.source_file, old_file, repeated::BIGINT AS repeated, new_size.samples
FROM shared
INNER JOIN sizes AS new_size ON shared.source_file = new_size.source_file
INNER JOIN sizes AS old_size ON shared.old_file = old_size.source_file
-- A small file shares its values with a large archive by chance, so the old file must be mostly repeated too.
WHERE 2 * repeated >= old_size.samples
QUALIFY row_number() OVER (PARTITION BY shared.source_file ORDER BY repeated DESC, old_file) = 1
ORDER BY shared.source_file;
