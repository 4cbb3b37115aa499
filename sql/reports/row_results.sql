-- What `annotate` may put beside each row of the source that the variable `annotated` names.
CREATE TEMP VIEW findings_in_words AS
SELECT
    *,
    format('{}: {}{}', severity, coalesce(source_column || ': ', ''), message) AS words,
    list_position(['error', 'warning', 'note'], severity) AS severity_rank
FROM findings;

CREATE TEMP VIEW row_results AS
WITH of_samples AS (
    SELECT project, sample_id, string_agg(words, ' ' ORDER BY severity_rank, words) AS words
    FROM (SELECT DISTINCT project, sample_id, severity_rank, words FROM findings_in_words)
    GROUP BY project, sample_id
),

of_rows_set_aside AS (
    SELECT source_sheet, source_row, string_agg(words, ' ' ORDER BY words) AS words, min(severity_rank) = 1 AS is_error
    FROM findings_in_words
    WHERE sample_id IS null AND source_file = getvariable('annotated')
    GROUP BY source_sheet, source_row
)

SELECT
    source_rows.source_sheet AS _sheet,
    source_rows.source_row AS _row,
    source_rows.sample_id AS _sample,
    result_columns.* REPLACE (coalesce(status, if(of_rows_set_aside.is_error, 'error', null)) AS status),
    decided.* EXCLUDE (project, sample_id),
    coalesce(of_samples.words, of_rows_set_aside.words) AS findings
FROM source_rows
LEFT JOIN result_columns USING (project, sample_id)
LEFT JOIN decided USING (project, sample_id)
LEFT JOIN of_samples USING (project, sample_id)
LEFT JOIN of_rows_set_aside
    ON source_rows.source_sheet IS NOT DISTINCT FROM of_rows_set_aside.source_sheet
    AND source_rows.source_row = of_rows_set_aside.source_row
WHERE source_rows.source_file = getvariable('annotated');
