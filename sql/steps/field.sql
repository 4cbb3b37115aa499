-- Field identification, and whether it conflicts with the laboratory's class.
WITH observed AS (
    SELECT sample, dry_strength, dilatancy, toughness, particles_visible, feel
    FROM parameters
    WHERE coalesce(dry_strength, dilatancy, toughness, particles_visible, feel) IS NOT null
),

fitting AS (
    SELECT sample, list_sort(list(is1498_group)) AS field_symbols
    FROM observed
    CROSS JOIN is1498_field_tests
    WHERE coalesce(dry_strength, dilatancy, toughness) IS NOT null
        AND coalesce(list_contains(dry_strengths, dry_strength), true)
        AND coalesce(list_contains(dilatancies, dilatancy), true)
        AND coalesce(list_contains(toughnesses, toughness), true)
    GROUP BY sample
)

SELECT
    sample,
    field_symbols,
    field_soil_type(particles_visible, feel, dilatancy) AS field_soil_type,
    field_symbols IS null AND coalesce(dry_strength, dilatancy, toughness) IS NOT null AS fits_no_field_group,
    NOT list_has_any(field_symbols, string_split(is1498_fines_symbol, '-')) AS field_symbols_conflict,
    CASE field_soil_type
        WHEN 'sand' THEN g.fines_over_50
        WHEN 'silt' THEN NOT g.fines_over_12 OR (g.fines_over_50 AND is1498_fines_type(p) = 'clay')
        -- Hand tests cannot tell a clayey sand from a sandy clay.
        WHEN 'clay' THEN NOT g.fines_over_12 OR NOT p.pi_at_least_4
            OR (is1498_fines_type(p) = 'silt' AND NOT p.ll_at_least_50 AND NOT p.is_organic)
    END AS field_type_conflicts
FROM observed
LEFT JOIN fitting USING (sample)
INNER JOIN classes USING (sample)
INNER JOIN conditions USING (sample);
