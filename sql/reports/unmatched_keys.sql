-- For each of `ground_files`: its sites or logs, and those that no sample has. Then the other way round.
WITH sampled AS MATERIALIZED (
    SELECT DISTINCT project, location_id, true AS is_found FROM samples WHERE location_id IS NOT null
),

listed AS MATERIALIZED (
    SELECT DISTINCT source_file, role, project, location_id
    FROM (
        SELECT source_file, 'sites' AS role, project, location_id FROM workings.sites
        UNION ALL
        SELECT source_file, 'logs', project, location_id FROM logged_strata
    )
    WHERE source_file IN (SELECT file FROM ground_files)
),

keys AS (
    SELECT source_file, role, location_id, is_found
    FROM listed
    LEFT JOIN sampled USING (project, location_id)
    UNION ALL
    SELECT null, null, location_id, sites.source_file IS NOT null
    FROM sampled
    LEFT JOIN workings.sites USING (project, location_id)
    WHERE 'sites' IN (SELECT role FROM listed)
)

SELECT
    source_file,
    role,
    count(*) AS keys,
    count(*) FILTER (is_found IS NOT true) AS unmatched,
    min(location_id) FILTER (is_found IS NOT true) AS example
FROM keys
GROUP BY source_file, role
HAVING source_file IS NOT null OR unmatched > 0
ORDER BY source_file NULLS LAST, role;
