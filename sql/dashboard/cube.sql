-- Every count on the page is a sum over these rows, so it is exact under any selection.
SELECT
    project_choice, is1498, uscs, aashto, gap, limits,
    is1498_record, is1498_verdict, uscs_record, uscs_verdict, aashto_record, aashto_verdict,
    differs, is_doubtful, findings, ll, pi, split, depth,
    count(*) AS samples
FROM placed('chosen')
GROUP BY ALL;
