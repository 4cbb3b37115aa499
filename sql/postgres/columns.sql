-- sqlfluff:dialect:postgres
-- The stored columns of the table $1, each with its type and one view that reads it.
SELECT
    attname::text AS name,
    format_type(atttypid, atttypmod) AS type,
    (
        SELECT min(ev_class::regclass::text)
        FROM pg_depend
        INNER JOIN pg_rewrite ON pg_depend.objid = pg_rewrite.oid AND pg_depend.classid = 'pg_rewrite'::regclass
        WHERE refobjid = attrelid AND refobjsubid = attnum
    ) AS view_name
FROM pg_attribute
WHERE attrelid = to_regclass($1) AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
