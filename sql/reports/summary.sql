-- The counts that end a run, each under its topic, the largest first.
WITH grouped AS MATERIALIZED (
    SELECT is1498_symbol, uscs_symbol, aashto_group, usda_texture, missing_tests, status, count(*) AS samples
    FROM samples
    GROUP BY ALL
),

items AS (
    SELECT
        unnest(['samples', 'is1498', 'uscs', 'aashto', 'usda', 'unclassified']) AS topic,
        unnest([
            'all', is1498_symbol, uscs_symbol, aashto_group, usda_texture,
            CASE
                WHEN uscs_symbol IS NOT null THEN null
                WHEN status = 'error' THEN 'error'
                ELSE array_to_string(missing_tests, ';')
            END
        ]) AS item,
        samples AS items
    FROM grouped
    UNION ALL
    SELECT severity, code, count(*) FROM findings GROUP BY ALL
    UNION ALL
    SELECT 'verdict', verdict, count(*) FROM audit_parts GROUP BY ALL
)

SELECT topic, item, sum(items)::BIGINT AS total
FROM items
WHERE item IS NOT null
GROUP BY ALL
ORDER BY total DESC, item;
