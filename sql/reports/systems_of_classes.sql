-- The systems that can read each of the texts in `written`.
SELECT recorded, list(system) FILTER (recorded_parts(system, recorded) IS NOT null) AS systems
FROM written
CROSS JOIN unnest(system_names()) AS known (system)
GROUP BY recorded;
