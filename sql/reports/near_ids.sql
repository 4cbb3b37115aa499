-- The ids that are most like the one asked for.
SELECT DISTINCT sample_id
FROM samples
ORDER BY
    starts_with(lower(sample_id), lower($1)) DESC,
    jaro_winkler_similarity(lower(sample_id), lower($1)) DESC,
    sample_id
LIMIT 50;
