-- The net changes after the run `since`: each class as it was when a later run first changed it or took its sample out,
-- against the class now. So a sample that left with an old file and came back with a new one is compared too.
WITH events AS (
    SELECT run, project, sample_id, system, old_class FROM changes
    UNION ALL
    SELECT
        run,
        project,
        sample_id,
        unnest(['is1498', 'uscs', 'aashto', 'usda']) AS system,
        unnest([is1498_symbol, uscs_symbol, aashto_group, usda_texture]) AS old_class
    FROM removed_samples
),

as_it_was AS (
    SELECT max(run) AS run, project, sample_id, system, arg_min_null(old_class, run) AS old_class
    FROM events
    WHERE events.run > getvariable('since')
    GROUP BY project, sample_id, system
),

compared AS (
    SELECT
        as_it_was.*,
        CASE as_it_was.system
            WHEN 'is1498' THEN samples.is1498_symbol
            WHEN 'uscs' THEN samples.uscs_symbol
            WHEN 'aashto' THEN samples.aashto_group
            WHEN 'usda' THEN samples.usda_texture
        END AS new_class
    FROM as_it_was
    INNER JOIN samples USING (project, sample_id)
)

SELECT *
FROM compared
WHERE old_class IS DISTINCT FROM new_class
ORDER BY project, sample_id, system;
