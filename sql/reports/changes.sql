-- `later_events` are the later changes and removals, each with the id that its soil has now, or none.
-- A sample that left with an old file has come back if a sample at no other place has the id that it first had.
CREATE TEMP TABLE returns AS
SELECT DISTINCT later_events.run, later_events.project, last_id, first_id
FROM later_events
INNER JOIN samples ON later_events.project = samples.project AND later_events.first_id = samples.sample_id
WHERE is_removal
    AND has_made_id IS NOT true
    AND NOT regexp_matches(first_id, '#\d+$')
    AND (later_events.location_id != samples.location_id OR later_events.depth_m != samples.depth_m) IS NOT true;

-- Each class as it was when a later run first changed it or took its sample out, against the class now.
CREATE TEMP VIEW net_changes AS
WITH events AS (
    SELECT
        run,
        project,
        coalesce(
            sample_id, if(first_id IN (FROM returns SELECT first_id WHERE project = later.project), first_id, null)
        )
            AS sample_id,
        system,
        old_class
    FROM later_events AS later
),

as_it_was AS (
    SELECT max(run) AS run, project, sample_id, system, arg_min_null(old_class, run) AS old_class
    FROM events
    GROUP BY project, sample_id, system
),

classes_now AS (
    SELECT project, sample_id, COLUMNS(class_columns()) FROM samples SEMI JOIN as_it_was USING (project, sample_id)
)

SELECT as_it_was.*, class AS new_class
FROM as_it_was
INNER JOIN by_system(classes_now) USING (project, sample_id, system)
WHERE old_class IS DISTINCT FROM class
ORDER BY project, sample_id, system;

CREATE TEMP VIEW net_removed AS
SELECT * EXCLUDE (has_made_id)
FROM workings.removed_samples
ANTI JOIN returns
    ON removed_samples.run = returns.run
    AND removed_samples.project = returns.project
    AND removed_samples.sample_id = returns.last_id
WHERE run > getvariable('since')
ORDER BY run, project, sample_id;
