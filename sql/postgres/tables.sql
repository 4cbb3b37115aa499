-- sqlfluff:dialect:postgres
-- The tables and views that the user may read, but for the system's and those of extensions.
-- A partition is read through its parent. A table that inherits and adds columns of its own is read by itself.
WITH heirs AS (
    SELECT
        inhrelid AS child,
        inhparent AS parent,
        exists(
            SELECT 1 FROM pg_attribute WHERE attrelid = inhrelid AND attnum > 0 AND NOT attisdropped AND attinhcount = 0
        ) AS adds_columns
    FROM pg_inherits
)

SELECT
    pg_namespace.nspname::text AS schema,
    pg_class.relname::text AS name,
    pg_table_is_visible(pg_class.oid) AS is_visible,
    pg_class.relkind IN ('r', 'p') AND pg_class.oid NOT IN (SELECT child FROM heirs WHERE NOT adds_columns)
        AS is_plain_table,
    (SELECT string_agg(child::text, ', ') FROM heirs WHERE parent = pg_class.oid AND adds_columns) AS heirs_apart,
    obj_description(pg_class.oid, 'pg_class') AS comment,
    (
        SELECT string_agg(quote_ident(attname), ', ' ORDER BY array_position(conkey, attnum))
        FROM pg_constraint
        INNER JOIN pg_attribute ON conrelid = attrelid AND attnum = any(conkey)
        WHERE conrelid = pg_class.oid AND contype = 'p'
    ) AS primary_key
FROM pg_class
INNER JOIN pg_namespace ON pg_class.relnamespace = pg_namespace.oid
WHERE
    pg_class.relkind IN ('r', 'p', 'v', 'm', 'f')
    AND pg_namespace.nspname !~ '^pg_|^information_schema$'
    AND pg_class.oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e' AND classid = 'pg_class'::regclass)
    AND pg_class.oid IN (SELECT attrelid FROM pg_attribute WHERE attnum > 0 AND NOT attisdropped)
    AND has_schema_privilege(pg_namespace.oid, 'USAGE')
    AND has_table_privilege(pg_class.oid, 'SELECT')
ORDER BY pg_namespace.nspname, pg_class.relname
