-- IS 1498:1970, clause 3.5 with Tables 3 and 4. A symbol has at most two parts. Where two boundaries meet, the first
-- in the CASE is shown, and the other falls to the coarser, non-plastic or lower side (clauses 3.4.3.1 and 3.5.2).

-- "between" is the hatched zone, and the points on the A-line (clause 3.5.4).
CREATE MACRO is1498_fines_type(pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line) AS CASE
    WHEN NOT pi_at_least_4 OR NOT (on_or_above_a_line OR on_a_line) THEN 'silt'
    WHEN pi_over_7 AND on_or_above_a_line AND NOT on_a_line THEN 'clay'
    WHEN on_a_line IS NOT null THEN 'between'
END;

CREATE MACRO is1498_fines_letter(fines_type) AS either(fines_type = 'clay', 'C', 'M');

-- Clause 3.2.2.
CREATE MACRO is1498_band(ll_at_least_35, ll_over_50) AS if(ll_over_50, 'H', either(ll_at_least_35, 'I', 'L'));

CREATE MACRO is1498_fines_rule(is_organic, fines_type, band, on_ll_35, on_ll_50) AS CASE
    WHEN on_ll_35 THEN if(is_organic, 'OL-OI', either(fines_type = 'clay', 'CL-CI', 'ML-MI'))
    WHEN on_ll_50 THEN if(is_organic, 'OI-OH', either(fines_type = 'clay', 'CI-CH', 'MI-MH'))
    WHEN is_organic THEN 'O' || band
    WHEN fines_type = 'clay' THEN 'C' || band
    WHEN fines_type = 'silt' THEN 'M' || band
    WHEN fines_type = 'between' THEN CASE band WHEN 'L' THEN 'ML-CL' WHEN 'I' THEN 'CI-MI' WHEN 'H' THEN 'MH-CH' END
END;

-- Table 3. Unlike USCS, Cu must exceed 4 or 6.
CREATE MACRO is1498_clean_gravel(cu_over_4, cc_from_1_to_3) AS either(cu_over_4 AND cc_from_1_to_3, 'GW', 'GP');

CREATE MACRO is1498_clean_sand(cu_over_6, cc_from_1_to_3) AS either(cu_over_6 AND cc_from_1_to_3, 'SW', 'SP');

CREATE MACRO is1498_symbol_rule(
    is_peat, is_organic, fines_under_5, fines_over_12, fines_at_least_50, fines_over_50, gravel_over_sand,
    gravel_at_least_sand, clean_gravel, clean_sand, fines_type, band, on_ll_35, on_ll_50
) AS CASE
    WHEN is_peat THEN 'Pt'
    WHEN fines_over_50 THEN is1498_fines_rule(is_organic, fines_type, band, on_ll_35, on_ll_50)
    -- Exactly half is fines: clause 3.4.3.4.
    WHEN fines_at_least_50 THEN either(gravel_at_least_sand, 'G', 'S') || is1498_fines_letter(fines_type) || '-'
        || if(is_organic, 'O', is1498_fines_letter(fines_type))
        || CASE WHEN on_ll_35 THEN 'L' WHEN on_ll_50 THEN 'I' ELSE band END
    -- 5 to 12 % fines: clause 3.5.2.
    WHEN NOT fines_under_5 AND NOT fines_over_12
        THEN either(gravel_at_least_sand, clean_gravel || '-G', clean_sand || '-S') || is1498_fines_letter(fines_type)
    -- As much gravel as sand: clause 3.4.3.3.
    WHEN gravel_at_least_sand AND NOT gravel_over_sand
        THEN either(fines_under_5, clean_gravel || '-' || clean_sand, either(fines_type = 'clay', 'GC-SC', 'GM-SM'))
    WHEN fines_under_5 THEN either(gravel_at_least_sand, clean_gravel, clean_sand)
    WHEN fines_over_12 THEN CASE fines_type
        WHEN 'clay' THEN either(gravel_at_least_sand, 'GC', 'SC')
        WHEN 'silt' THEN either(gravel_at_least_sand, 'GM', 'SM')
        WHEN 'between' THEN either(gravel_at_least_sand, 'GM-GC', 'SM-SC')
    END
END;

-- The basic group takes no tolerance, and is always a part of the symbol: C only where the symbol has a C.
CREATE MACRO is1498_group_letter(symbol, pi_over_7, on_or_above_a_line) AS
if(NOT (pi_over_7 AND on_or_above_a_line), 'M', either(contains(symbol, 'C'), 'C', 'M'));

CREATE MACRO is1498_group_rule(
    symbol, is_peat, is_organic, fines_over_12, fines_over_50, gravel_at_least_sand, clean_gravel, clean_sand,
    pi_over_7, on_or_above_a_line, band
) AS CASE
    WHEN is_peat THEN 'Pt'
    WHEN fines_over_50 THEN if(is_organic, 'O', is1498_group_letter(symbol, pi_over_7, on_or_above_a_line)) || band
    WHEN fines_over_12
        THEN either(gravel_at_least_sand, 'G', 'S') || is1498_group_letter(symbol, pi_over_7, on_or_above_a_line)
    WHEN NOT fines_over_12 THEN either(gravel_at_least_sand, clean_gravel, clean_sand)
END;

-- Table 5, Note 1.
CREATE MACRO is1498_subdivision(basic_group, ll, pi) AS CASE
    WHEN basic_group IN ('GM', 'SM') THEN either(ll <= 25 AND pi <= 5, 'd', 'u')
END;

CREATE MACRO is1498_part_name(part) AS CASE
    WHEN part = 'Pt' THEN 'peat'
    WHEN part[1] IN ('G', 'S') THEN CASE part[2]
        WHEN 'W' THEN 'well-graded' WHEN 'P' THEN 'poorly graded' WHEN 'M' THEN 'silty' WHEN 'C' THEN 'clayey'
    END || if(part[1] = 'G', ' gravel', ' sand')
    ELSE CASE part[1] WHEN 'M' THEN 'silt' WHEN 'C' THEN 'clay' WHEN 'O' THEN 'organic soil' END
        || CASE part[2] WHEN 'L' THEN ' of low' WHEN 'I' THEN ' of medium' WHEN 'H' THEN ' of high' END
        || ' compressibility'
END;

CREATE MACRO is1498_name(symbol) AS invoke(lambda words: capitalised(words), list_aggregate(
    [is1498_part_name(part) FOR part IN string_split(symbol, '-')], 'string_agg', ' to '
));
