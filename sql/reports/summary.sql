-- The counts that end a run, each under its topic, the largest first.
WITH grouped AS MATERIALIZED (
    SELECT COLUMNS(class_columns()), missing_tests, status, count(*) AS samples
    FROM samples
    GROUP BY ALL
),

items AS (
    SELECT system AS topic, class AS item, samples AS items FROM by_system(grouped)
    UNION ALL
    SELECT 'samples', 'all', samples FROM grouped
    UNION ALL
    SELECT
        'unclassified',
        if(status = 'error', 'error', coalesce(array_to_string(missing_tests, ';'), 'untested')),
        samples
    FROM grouped
    WHERE uscs_symbol IS null
    UNION ALL
    SELECT severity, code, count(*) FROM findings GROUP BY ALL
    UNION ALL
    SELECT 'verdict', verdict, count(*) FROM workings.audit_parts GROUP BY ALL
)

SELECT topic, item, sum(items)::BIGINT AS total
FROM items
WHERE item IS NOT null
GROUP BY ALL
ORDER BY total DESC, item;
