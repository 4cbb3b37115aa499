-- The classes, with what remains open and what would settle it: for each first twin, and each incomplete record.
SELECT
    sample,
    uscs_symbol,
    uscs_name,
    uscs_fines_symbol,
    is1498_symbol,
    is1498_group,
    is1498_fines_symbol,
    aashto_group,
    aashto_rating,
    grading_shape,
    CASE WHEN uscs_symbol IS NOT null THEN coalesce(uscs_is_borderline, len(near.uscs_symbols) > 1) END
        AS uscs_is_borderline,
    CASE WHEN is1498_symbol IS NOT null THEN coalesce(is1498_is_borderline, len(near.is1498_symbols) > 1) END
        AS is1498_is_borderline,
    CASE WHEN aashto_group IS NOT null THEN coalesce(aashto_is_borderline, len(near.aashto_groups) > 1) END
        AS aashto_is_borderline,
    CASE WHEN has_grading AND uscs_symbol IS null THEN settled.uscs_symbols END AS uscs_candidates,
    CASE WHEN has_grading AND (is1498_symbol IS null OR is1498_group IS null) THEN settled.is1498_groups END
        AS is1498_candidates,
    CASE WHEN has_grading AND aashto_group IS null THEN settled.aashto_groups END AS aashto_candidates,
    CASE WHEN uscs_symbol IS null THEN list_filter([
        CASE WHEN settled.needs_limits THEN 'atterberg_limits' END,
        CASE WHEN settled.needs_grading THEN 'grading' END,
        CASE WHEN settled.needs_curve AND has_grading THEN 'grading_curve' END
    ], lambda test: test IS NOT null) END AS missing_tests,
    named.is1498_name
FROM settled
LEFT JOIN (SELECT * FROM possible WHERE reach = 1) AS near USING (sample)
LEFT JOIN (
    SELECT symbol, is1498_name(symbol) AS is1498_name
    FROM (SELECT is1498_symbol FROM rulebook UNION DISTINCT SELECT sole(is1498_symbols) FROM possible) AS met (symbol)
) AS named ON is1498_symbol = named.symbol
WHERE has_own_row;
