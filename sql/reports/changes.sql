-- The net changes after one run: a class that changed and changed back is left out, and so is a sample that has gone.
WITH net AS (
    SELECT
        max(run) AS run,
        project,
        sample_id,
        system,
        arg_min_null(old_class, run) AS old_class,
        arg_max_null(new_class, run) AS new_class
    FROM changes
    WHERE changes.run > ?
    GROUP BY project, sample_id, system
)

SELECT *
FROM net
SEMI JOIN samples USING (project, sample_id)
WHERE old_class IS DISTINCT FROM new_class
ORDER BY project, sample_id, system;
