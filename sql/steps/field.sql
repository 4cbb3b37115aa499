-- Field identification, and whether it conflicts with the laboratory's class.
WITH observed AS (
    SELECT *, is1498_fines_type(pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line) AS fines_type
    FROM plasticity_conditions(soils)
),

fitting AS (
    SELECT row, list_sort(list(tests.is1498_group)) AS field_symbols
    FROM soils
    CROSS JOIN is1498_field_tests AS tests
    WHERE coalesce(dry_strength, dilatancy, toughness) IS NOT null
        AND coalesce(list_contains(dry_strengths, dry_strength), true)
        AND coalesce(list_contains(dilatancies, dilatancy), true)
        AND coalesce(list_contains(toughnesses, toughness), true)
    GROUP BY row
)

SELECT
    row,
    field_symbols,
    field_soil_type(particles_visible, feel, dilatancy) AS field_soil_type,
    field_symbols IS null AND coalesce(dry_strength, dilatancy, toughness) IS NOT null AS fits_no_field_group,
    NOT list_has_any(field_symbols, string_split(is1498_fines_symbol, '-')) AS field_symbols_conflict,
    CASE field_soil_type
        WHEN 'sand' THEN fines_over_50(fines_pct)
        WHEN 'silt' THEN NOT fines_over_12(fines_pct) OR (fines_over_50(fines_pct) AND fines_type = 'clay')
        -- Hand tests cannot tell a clayey sand from a sandy clay.
        WHEN 'clay' THEN NOT fines_over_12(fines_pct) OR NOT pi_at_least_4
            OR (fines_type = 'silt' AND NOT ll_at_least_50 AND NOT is_organic)
    END AS field_type_conflicts
FROM observed
LEFT JOIN fitting USING (row);
