-- The changes and removals after the run `since`. Each names its sample as it was after the run `as_of`.
SELECT run, run AS as_of, project, sample_id, system, old_class, false AS is_removal
FROM changes
WHERE run > getvariable('since')
UNION ALL BY NAME
SELECT
    run,
    run - 1 AS as_of,
    project,
    sample_id,
    system,
    class AS old_class,
    true AS is_removal,
    location_id,
    depth_m,
    has_made_id
FROM by_system('workings.removed_samples')
WHERE run > getvariable('since');
