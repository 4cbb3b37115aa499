-- Whether a record fits the computed class or, with none, one that is possible. That settles most verdicts.
WITH records AS (
    -- The name "organic clay" gives no band, so it takes the soil's.
    SELECT * REPLACE (
        [replace(part, '?', coalesce(regexp_extract_all(candidates::VARCHAR, '[LIH]')[1], 'L')) FOR part IN parts]
            AS parts
    )
    FROM soils
)

SELECT
    row,
    parts,
    list_bool_or([fits_class(system, parts, class) FOR class IN candidates]) IS true AS fits,
    CASE
        WHEN parts IS null THEN 'unreadable'
        WHEN parts = class_parts(system, computed) THEN 'agrees'
        WHEN fits AND computed IS null THEN 'unverifiable'
    END AS verdict,
    CASE verdict WHEN 'unreadable' THEN 'not a class of this system' WHEN 'unverifiable' THEN 'missing tests' END
        AS cause
FROM records;
