-- Each new file that gives the tests of one older file again, for most of its samples.
-- Records that differ are `S1#1` and `S1#2`.
WITH holdings AS (
    SELECT DISTINCT
        source_file,
        project,
        regexp_replace(sample_id, '#\d+$', '') AS id,
        source_file IN (SELECT file FROM added_files) AS is_new
    FROM source_rows
    WHERE sample_id IS NOT null
),

repeats AS (
    SELECT DISTINCT source_file, project, regexp_replace(sample_id, '#\d+$', '') AS id
    FROM findings
    WHERE code IN ('repeated_record', 'conflicting_records') AND source_file IN (SELECT file FROM added_files)
),

shared AS (
    SELECT repeats.source_file, holdings.source_file AS old_file, count(*) AS repeated
    FROM repeats
    INNER JOIN holdings USING (project, id)
    WHERE NOT holdings.is_new
    GROUP BY ALL
),

sizes AS (
    SELECT source_file, count(*) AS samples FROM holdings GROUP BY ALL
)

SELECT source_file, old_file, repeated, samples
FROM shared
INNER JOIN sizes USING (source_file)
WHERE repeated > samples / 2
-- Of several old files, such as limits and gradings of the same samples, none can be named with confidence.
QUALIFY count(*) OVER (PARTITION BY source_file) = 1
ORDER BY source_file;
