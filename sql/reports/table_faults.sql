-- For each table of these files: how many records it has, and its commonest fault with the first example of it.
WITH sizes AS (
    SELECT
        source_file,
        source_sheet,
        count(DISTINCT row(project, sample_id)) FILTER (sample_id IS NOT null)
        + count(*) FILTER (sample_id IS null) AS records
    FROM source_rows
    WHERE source_file IN (SELECT file FROM suspect_files)
    GROUP BY ALL
),

commonest AS (
    SELECT
        source_file,
        source_sheet,
        source_column,
        min(source_row) AS first_row,
        arg_min(message, source_row) AS fault
    FROM findings
    WHERE source_file IN (SELECT file FROM suspect_files)
        AND source_row IS NOT null AND (severity = 'error' OR sample_id IS null)
    GROUP BY source_file, source_sheet, source_column, code
    QUALIFY row_number() OVER (
        PARTITION BY source_file, source_sheet ORDER BY count(*) DESC, min(source_row), code, source_column
    ) = 1
)

SELECT sizes.source_file, sizes.source_sheet, records, first_row, source_column, fault
FROM sizes
LEFT JOIN commonest
    ON sizes.source_file = commonest.source_file AND sizes.source_sheet IS NOT DISTINCT FROM commonest.source_sheet;
