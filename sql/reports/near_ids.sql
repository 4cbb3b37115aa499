-- The ids of samples and locations that are most like $1. Two ids are the same if only case, signs and leading zeros
-- set them apart, as with BH-001/2 and bh1-2.
CREATE OR REPLACE TEMP MACRO bare_id(id) AS array_to_string(
    regexp_extract_all(regexp_replace(lower(id), '(^|\D)0+(\d)', '\1\2', 'g'), '\pL+|\d+'), ' '
);

WITH named AS (
    SELECT sample_id AS id FROM samples
    UNION
    SELECT location_id FROM samples WHERE location_id IS NOT null
)

SELECT id, bare_id(id) = bare_id($1) AS is_same
FROM named
ORDER BY
    is_same DESC,
    starts_with(lower(id), lower($1)) DESC,
    jaro_winkler_similarity(bare_id(id), bare_id($1)) DESC,
    id
LIMIT 50;
