-- A sample names its own first row. The store keeps only the other rows, as ranges.
CREATE VIEW source_rows AS
SELECT source_file, source_sheet, source_row, project, sample_id
FROM samples
UNION ALL
SELECT source_file, source_sheet, unnest(generate_series(first_row, last_row)) AS source_row, project, sample_id
FROM workings.row_ranges;
