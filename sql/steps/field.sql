-- Field identification, and whether it conflicts with the laboratory's class.
WITH observed AS (
    SELECT
        *,
        is1498_fines_type(pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line) AS fines_type,
        -- A soil that fizzes in acid may owe its strength to cement.
        if(acid_reaction = 'strong', null, dry_strength) AS own_strength,
        coalesce(own_strength, dilatancy, toughness, nullif(shine, 'dull')) IS NOT null AS has_table_2_test
    FROM plasticity_conditions(soils)
),

fitting AS (
    SELECT row, list_sort(list(tests.is1498_group)) AS field_symbols
    FROM observed
    CROSS JOIN is1498_field_tests AS tests
    WHERE has_table_2_test
        AND coalesce(list_contains(dry_strengths, own_strength), true)
        AND coalesce(list_contains(dilatancies, dilatancy), true)
        AND coalesce(list_contains(toughnesses, toughness), true)
        AND (shine IS DISTINCT FROM 'shiny' OR is_highly_plastic_clay)
    GROUP BY row
)

SELECT
    row,
    field_symbols,
    field_soil_type(particles_visible, feel, dilatancy, crumbling, hand_plasticity) AS field_soil_type,
    field_symbols IS null AND has_table_2_test AS fits_no_field_group,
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
