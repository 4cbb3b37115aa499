-- Field identification, and whether it conflicts with the laboratory's class.
WITH observed AS (
    SELECT
        *,
        -- A soil that fizzes in acid may owe its strength to cement.
        if(acid_reaction = 'strong', null, dry_strength) AS own_strength,
        coalesce(own_strength, dilatancy, toughness, nullif(shine, 'dull')) IS NOT null AS has_table_2_test
    FROM soils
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
        WHEN 'sand' THEN fines_pct > 50
        WHEN 'silt' THEN fines_pct <= 12 OR (fines_pct > 50 AND is1498_fines_type = 'clay')
        -- Hand tests cannot tell a clayey sand from a sandy clay.
        WHEN 'clay' THEN fines_pct <= 12 OR pi < 4 OR (is1498_fines_type = 'silt' AND ll < 50 AND NOT is_organic)
    END AS field_type_conflicts
FROM observed
LEFT JOIN fitting USING (row);
