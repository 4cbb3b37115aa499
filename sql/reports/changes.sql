-- `lent_events` are the later changes and removals, each with the id that its soil has now, or none.
-- A sample that left with an old file has come back if a sample at no other place has the id that it first had.
CREATE TEMP TABLE returns AS
SELECT DISTINCT lent_events.run, lent_events.project, last_id, first_id
FROM lent_events
INNER JOIN samples ON lent_events.project = samples.project AND lent_events.first_id = samples.sample_id
WHERE is_removal
    AND has_made_id IS NOT true
    AND NOT regexp_matches(first_id, '#\d+$')
    AND (lent_events.location_id != samples.location_id OR lent_events.depth_m != samples.depth_m) IS NOT true;

-- Each class as it was when a later run first changed it or took its sample out, against the class now.
CREATE TEMP VIEW net_changes AS
WITH events AS (
    SELECT
        run,
        project,
        coalesce(sample_id, if(first_id IN (FROM returns SELECT first_id WHERE project = later.project), first_id, null))
            AS sample_id,
        system,
        old_class
    FROM lent_events AS later
),

as_it_was AS (
    SELECT max(run) AS run, project, sample_id, system, arg_min_null(old_class, run) AS old_class
    FROM events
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

CREATE TEMP VIEW net_removed AS
SELECT * EXCLUDE (has_made_id)
FROM removed_samples
ANTI JOIN returns
    ON removed_samples.run = returns.run
    AND removed_samples.project = returns.project
    AND removed_samples.sample_id = returns.last_id
WHERE run > getvariable('since')
ORDER BY run, project, sample_id;
