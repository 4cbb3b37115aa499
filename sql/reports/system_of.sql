-- How many values of a column of classes each system can read.
SELECT system, coalesce(sum(written.count) FILTER (recorded_parts(system, recorded) IS NOT null), 0) AS readable
FROM written
CROSS JOIN (VALUES ('uscs'), ('is1498'), ('aashto'), ('usda')) AS systems (system)
GROUP BY system;
