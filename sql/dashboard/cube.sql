-- Every count on the page is a sum over these rows, so it is exact under any selection.
SELECT
    project_choice, COLUMNS(system_names()), gap, limits, COLUMNS('_(record|computed|verdict)$'),
    differs, is_doubtful, findings, ll, pi, split, depth,
    count(*) AS samples
FROM placed('chosen')
GROUP BY ALL;
