-- The tables in which most records may give nothing: they have an error, are set aside, or hold no test.
-- A table has at least the samples that it was the first to name, so only these few need counting in full.
WITH faults AS (
    SELECT
        source_file,
        source_sheet,
        count(DISTINCT row(project, sample_id)) FILTER (sample_id IS NOT null) AS errors,
        count(*) FILTER (sample_id IS null) AS set_aside
    FROM findings
    WHERE source_row IS NOT null AND (severity = 'error' OR sample_id IS null)
    GROUP BY ALL
),

first_named AS (
    SELECT
        source_file,
        source_sheet,
        count(*) AS samples,
        count(*) FILTER (
            status != 'error' AND coalesce(len(missing_tests) > 1, uscs_symbol IS null)
            AND field_symbols IS null AND field_soil_type IS null
            AND COLUMNS(['recorded_' || system FOR system IN recorded_systems()]) IS null
            AND coalesce(
                liquid_limit, plastic_limit, plasticity_index, water_content_pct, specific_gravity, shrinkage_limit,
                fines_pct, fines_max_pct, gravel_pct, sand_pct, clay_pct, usda_clay_pct, usda_sand_pct,
                p2_pct, p425_pct, d50_mm, d60_mm, cu, free_swell_pct, ucs_undisturbed_kpa
            ) IS null
        ) AS blank,
        -- The rows of a bore log need no test, unless the table has no test at all.
        if(blank = count(*), blank, blank - count(*) FILTER (missing_tests IS null AND uscs_symbol IS null)) AS untested
    FROM samples
    GROUP BY source_file, source_sheet
),

tables AS (
    SELECT
        source_file,
        source_sheet,
        coalesce(sum(errors), 0)::BIGINT AS errors,
        coalesce(sum(set_aside), 0)::BIGINT AS set_aside,
        coalesce(sum(untested), 0)::BIGINT AS untested,
        coalesce(sum(samples), 0) AS samples
    FROM (FROM faults UNION ALL BY NAME FROM first_named)
    GROUP BY ALL
)

SELECT source_file, source_sheet, errors, set_aside, untested
FROM tables
WHERE errors + set_aside + untested > samples / 2
ORDER BY ALL;
