-- The USCS group symbol and group name. No CASE has an ELSE that an unknown condition could fall into.
WITH decisions AS (
    SELECT
        *,
        CASE
            WHEN NOT (pi_at_least_4 AND on_or_above_a_line) THEN 'silt'
            WHEN on_or_above_a_line AND pi_over_7 THEN 'clay'
            WHEN on_or_above_a_line AND NOT pi_over_7 THEN 'silty clay'
        END AS fines_type,
        -- A gravel needs a Cu of 4, and a sand one of 6.
        cc_from_1_to_3 AND cu_at_least_4 AND (gravel_over_sand OR cu_at_least_6) AS uscs_is_well_graded,
        CASE WHEN gravel_over_sand THEN 'G' WHEN NOT gravel_over_sand THEN 'S' END AS coarse,
        -- What the name adds for the coarse fractions. '' is "nothing", and NULL is "not known".
        CASE
            WHEN fines_at_least_50 AND NOT coarse_at_least_15 THEN ''
            WHEN fines_at_least_50 AND NOT coarse_at_least_30
                THEN CASE WHEN gravel_over_sand THEN ', gravel' WHEN NOT gravel_over_sand THEN ', sand' END
            WHEN gravel_over_sand THEN CASE WHEN sand_at_least_15 THEN ', sand' ELSE '' END
            WHEN NOT gravel_over_sand THEN CASE WHEN gravel_at_least_15 THEN ', gravel' ELSE '' END
        END AS coarse_addition
    FROM conditions
),

parts AS (
    SELECT
        *,
        CASE
            WHEN ll_at_least_50 THEN CASE fines_type WHEN 'clay' THEN 'CH' WHEN 'silt' THEN 'MH' END
            WHEN NOT ll_at_least_50
                THEN CASE fines_type WHEN 'clay' THEN 'CL' WHEN 'silty clay' THEN 'CL-ML' WHEN 'silt' THEN 'ML' END
        END AS uscs_fines_symbol,
        coarse || CASE WHEN uscs_is_well_graded THEN 'W' WHEN NOT uscs_is_well_graded THEN 'P' END AS clean_symbol
    FROM decisions
),

symbols AS (
    SELECT
        *,
        CASE
            WHEN peat_soil THEN 'PT'
            WHEN fines_at_least_50 AND organic_soil
                THEN CASE WHEN ll_at_least_50 THEN 'OH' WHEN NOT ll_at_least_50 THEN 'OL' END
            WHEN fines_at_least_50 THEN uscs_fines_symbol
            WHEN fines_under_5 THEN clean_symbol
            -- 5 to 12 % fines: a dual symbol, such as GW-GM or SP-SC.
            WHEN NOT fines_over_12 THEN clean_symbol || '-' || coarse
                || CASE WHEN fines_type = 'silt' THEN 'M' WHEN fines_type != 'silt' THEN 'C' END
            WHEN fines_over_12 THEN CASE fines_type
                WHEN 'clay' THEN coarse || 'C'
                WHEN 'silty clay' THEN coarse || 'C-' || coarse || 'M'
                WHEN 'silt' THEN coarse || 'M'
            END
        END AS uscs_symbol,
        CASE WHEN fines_under_5 OR fines_over_12 THEN '' ELSE ', ' || fines_type END
        || coarse_addition
        || CASE WHEN organic_soil AND fines_over_12 AND NOT fines_at_least_50 THEN ', organic fines' ELSE '' END
        || CASE WHEN with_cobbles THEN ', cobbles' ELSE '' END
        || CASE WHEN with_boulders THEN ', boulders' ELSE '' END AS additions
    FROM parts
),

base_names AS (
    SELECT
        *,
        CASE
            WHEN uscs_symbol = 'CL' THEN 'Lean clay'
            WHEN uscs_symbol = 'CH' THEN 'Fat clay'
            WHEN uscs_symbol = 'ML' THEN 'Silt'
            WHEN uscs_symbol = 'MH' THEN 'Elastic silt'
            WHEN uscs_symbol = 'CL-ML' THEN 'Silty clay'
            WHEN uscs_symbol = 'SM' THEN 'Silty sand'
            WHEN uscs_symbol = 'SC' THEN 'Clayey sand'
            WHEN uscs_symbol = 'SC-SM' THEN 'Silty, clayey sand'
            WHEN uscs_symbol = 'GM' THEN 'Silty gravel'
            WHEN uscs_symbol = 'GC' THEN 'Clayey gravel'
            WHEN uscs_symbol = 'GC-GM' THEN 'Silty, clayey gravel'
            WHEN uscs_symbol LIKE 'SW%' THEN 'Well-graded sand'
            WHEN uscs_symbol LIKE 'SP%' THEN 'Poorly graded sand'
            WHEN uscs_symbol LIKE 'GW%' THEN 'Well-graded gravel'
            WHEN uscs_symbol LIKE 'GP%' THEN 'Poorly graded gravel'
            WHEN uscs_symbol LIKE 'O%' AND fines_type = 'silt' THEN 'Organic silt'
            WHEN uscs_symbol LIKE 'O%' AND fines_type != 'silt' THEN 'Organic clay'
        END AS base_name
    FROM symbols
)

SELECT
    *,
    CASE
        WHEN uscs_symbol = 'PT' THEN 'Peat'
        ELSE CASE
            WHEN NOT (fines_at_least_50 AND coarse_at_least_30) THEN base_name
            ELSE CASE coarse WHEN 'G' THEN 'Gravelly ' WHEN 'S' THEN 'Sandy ' END || lower(base_name)
        -- ', silt, sand, cobbles' becomes ' with silt, sand and cobbles'.
        END || CASE
            WHEN additions = '' THEN ''
            WHEN additions NOT LIKE ',%,%' THEN ' with' || ltrim(additions, ',')
            ELSE regexp_replace(additions, '^,(.*),', ' with\1 and')
        END
    END AS uscs_name
FROM base_names;
