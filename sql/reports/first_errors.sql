-- The errors that a run prints. Those of the files that it has just read come first.
SELECT
    severity,
    source_file,
    source_sheet,
    source_row,
    source_column,
    message
FROM findings
WHERE severity = 'error'
ORDER BY
    source_file NOT IN (SELECT read_files.file FROM read_files),
    source_file, source_sheet, source_row, source_column, message
LIMIT 5
