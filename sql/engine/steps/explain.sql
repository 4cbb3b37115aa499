-- The steps of one system, each on a row. Peat has only one.
SELECT sample, unnest(CASE
    WHEN is_peat THEN [coalesce(peat_reason || ': peat', 'flagged as peat') || ', whatever its grading and limits']
    ELSE [
        step FOR step IN steps || [organic_sign || ', but with no test of organic matter it is classed as inorganic']
        IF step IS NOT null
    ]
END) AS step
FROM soils;
