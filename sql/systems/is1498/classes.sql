-- IS 1498:1970, clause 3.5 with Tables 3 and 4. A symbol has at most two parts. Where two boundaries meet, the first
-- in the CASE is shown, and the other falls to the coarser, non-plastic or lower side (clauses 3.4.3.1 and 3.5.2).
WITH decisions AS (
    SELECT
        *,
        -- "between" is the hatched zone, and the points on the A-line (clause 3.5.4).
        CASE
            WHEN NOT pi_at_least_4 OR NOT (on_or_above_a_line OR on_a_line) THEN 'silt'
            WHEN pi_over_7 AND on_or_above_a_line AND NOT on_a_line THEN 'clay'
            WHEN on_a_line IS NOT null THEN 'between'
        END AS is1498_fines_type,
        -- Clause 3.2.2.
        CASE WHEN ll_over_50 THEN 'H' WHEN ll_at_least_35 THEN 'I' WHEN NOT ll_at_least_35 THEN 'L' END AS band,
        CASE WHEN gravel_at_least_sand THEN 'G' WHEN NOT gravel_at_least_sand THEN 'S' END AS coarse,
        -- Table 3.
        CASE cu_over_4 AND cc_from_1_to_3 WHEN true THEN 'GW' WHEN false THEN 'GP' END AS clean_gravel,
        CASE cu_over_6 AND cc_from_1_to_3 WHEN true THEN 'SW' WHEN false THEN 'SP' END AS clean_sand
    FROM conditions
),

parts AS (
    SELECT
        *,
        CASE coarse WHEN 'G' THEN clean_gravel WHEN 'S' THEN clean_sand END AS clean_symbol,
        CASE WHEN is1498_fines_type = 'clay' THEN 'C' WHEN is1498_fines_type != 'clay' THEN 'M' END AS fines_letter,
        -- Clauses 3.5.3 and 3.5.4.
        CASE
            WHEN organic_soil THEN CASE WHEN on_ll_35 THEN 'OL-OI' WHEN on_ll_50 THEN 'OI-OH' ELSE 'O' || band END
            WHEN organic_soil IS null OR is1498_fines_type IS null THEN null
            WHEN on_ll_35 THEN CASE WHEN is1498_fines_type = 'clay' THEN 'CL-CI' ELSE 'ML-MI' END
            WHEN on_ll_50 THEN CASE WHEN is1498_fines_type = 'clay' THEN 'CI-CH' ELSE 'MI-MH' END
            WHEN is1498_fines_type = 'clay' THEN 'C' || band
            WHEN is1498_fines_type = 'silt' THEN 'M' || band
            ELSE CASE band WHEN 'L' THEN 'ML-CL' WHEN 'I' THEN 'CI-MI' WHEN 'H' THEN 'MH-CH' END
        END AS is1498_fines_symbol
    FROM decisions
),

symbols AS (
    SELECT
        *,
        CASE
            WHEN peat_soil THEN 'Pt'
            WHEN fines_over_50 THEN is1498_fines_symbol
            -- Exactly half is fines: clause 3.4.3.4.
            WHEN fines_at_least_50 THEN coarse || fines_letter || '-'
                || CASE WHEN organic_soil THEN 'O' ELSE fines_letter END
                || CASE WHEN on_ll_35 THEN 'L' WHEN on_ll_50 THEN 'I' ELSE band END
            -- 5 to 12 % fines: clause 3.5.2.
            WHEN NOT fines_under_5 AND NOT fines_over_12 THEN clean_symbol || '-' || coarse || fines_letter
            -- As much gravel as sand: clause 3.4.3.3.
            WHEN gravel_at_least_sand AND NOT gravel_over_sand THEN CASE
                WHEN fines_under_5 THEN clean_gravel || '-' || clean_sand
                WHEN fines_over_12 THEN 'G' || fines_letter || '-S' || fines_letter
            END
            WHEN fines_under_5 THEN clean_symbol
            WHEN fines_over_12 AND is1498_fines_type = 'between' THEN coarse || 'M-' || coarse || 'C'
            WHEN fines_over_12 THEN coarse || fines_letter
        END AS is1498_symbol
    FROM parts
),

-- The basic group takes no tolerance (ours), and is always a part of the symbol: C only where the symbol has a C.
letters AS (
    SELECT
        *,
        CASE
            WHEN NOT (pi_over_7 AND on_or_above_a_line) OR is1498_symbol NOT LIKE '%C%' THEN 'M'
            WHEN is1498_symbol LIKE '%C%' THEN 'C'
        END AS group_letter
    FROM symbols
)

SELECT
    *,
    CASE
        WHEN peat_soil THEN 'Pt'
        WHEN fines_over_50 THEN CASE WHEN organic_soil THEN 'O' ELSE group_letter END || band
        WHEN fines_over_12 THEN coarse || group_letter
        WHEN NOT fines_over_12 THEN clean_symbol
    END AS is1498_group
FROM letters;
