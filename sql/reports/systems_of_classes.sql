-- The systems that can read each of the texts in `written`.
SELECT recorded, list(system) FILTER (recorded_parts(system, recorded) IS NOT null) AS systems
FROM written
CROSS JOIN (VALUES ('uscs'), ('is1498'), ('aashto'), ('usda')) AS known (system)
GROUP BY recorded;
