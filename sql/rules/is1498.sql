-- IS 1498:1970, clause 3.5 with Tables 3 and 4. A symbol has at most two parts. Where two boundaries meet, the first
-- in the CASE is shown, and the other falls to the coarser, non-plastic or lower side (clauses 3.4.3.1 and 3.5.2).

-- "between" is the hatched zone, and the points on the A-line (clause 3.5.4).
CREATE MACRO is1498_fines_type(p) AS CASE
    WHEN NOT p.pi_at_least_4 OR NOT (p.on_or_above_a_line OR p.on_a_line) THEN 'silt'
    WHEN p.pi_over_7 AND p.on_or_above_a_line AND NOT p.on_a_line THEN 'clay'
    WHEN p.on_a_line IS NOT null THEN 'between'
END;

CREATE MACRO is1498_fines_letter(p) AS CASE is1498_fines_type(p) = 'clay' WHEN true THEN 'C' WHEN false THEN 'M' END;

CREATE MACRO is1498_fine_soil_letter(p) AS if(p.is_organic, 'O', is1498_fines_letter(p));

-- Clause 3.2.2.
CREATE MACRO is1498_band(p) AS CASE
    WHEN p.ll_over_50 THEN 'H'
    WHEN p.ll_at_least_35 THEN 'I'
    WHEN NOT p.ll_at_least_35 THEN 'L'
END;

CREATE MACRO is1498_lower_band(p) AS CASE WHEN p.on_ll_35 THEN 'L' WHEN p.on_ll_50 THEN 'I' ELSE is1498_band(p) END;

CREATE MACRO is1498_fines_rule(p) AS CASE
    WHEN p.on_ll_35 THEN replace('?L-?I', '?', is1498_fine_soil_letter(p))
    WHEN p.on_ll_50 THEN replace('?I-?H', '?', is1498_fine_soil_letter(p))
    WHEN p.is_organic OR is1498_fines_type(p) != 'between' THEN is1498_fine_soil_letter(p) || is1498_band(p)
    WHEN is1498_fines_type(p) = 'between'
        THEN CASE is1498_band(p) WHEN 'L' THEN 'ML-CL' WHEN 'I' THEN 'CI-MI' WHEN 'H' THEN 'MH-CH' END
END;

-- Table 3. Unlike USCS, Cu must exceed 4 or 6.
CREATE MACRO is1498_clean_gravel(s) AS
CASE s.cu_over_4 AND s.cc_from_1_to_3 WHEN true THEN 'GW' WHEN false THEN 'GP' END;

CREATE MACRO is1498_clean_sand(s) AS
CASE s.cu_over_6 AND s.cc_from_1_to_3 WHEN true THEN 'SW' WHEN false THEN 'SP' END;

CREATE MACRO is1498_clean_symbol(g, s) AS
CASE g.gravel_at_least_sand WHEN true THEN is1498_clean_gravel(s) WHEN false THEN is1498_clean_sand(s) END;

CREATE MACRO is1498_coarse_letter(g) AS CASE g.gravel_at_least_sand WHEN true THEN 'G' WHEN false THEN 'S' END;

CREATE MACRO is1498_dirty_symbol(g, p) AS is1498_coarse_letter(g) || is1498_fines_letter(p);

CREATE MACRO is1498_symbol_rule(g, s, p) AS CASE
    WHEN p.is_peat THEN 'Pt'
    WHEN g.fines_over_50 THEN is1498_fines_rule(p)
    -- Exactly half is fines: clause 3.4.3.4.
    WHEN g.fines_at_least_50
        THEN is1498_dirty_symbol(g, p) || '-' || is1498_fine_soil_letter(p) || is1498_lower_band(p)
    -- 5 to 12 % fines: clause 3.5.2.
    WHEN NOT g.fines_under_5 AND NOT g.fines_over_12 THEN is1498_clean_symbol(g, s) || '-' || is1498_dirty_symbol(g, p)
    -- As much gravel as sand: clause 3.4.3.3.
    WHEN g.gravel_at_least_sand AND NOT g.gravel_over_sand THEN CASE g.fines_under_5
        WHEN true THEN is1498_clean_gravel(s) || '-' || is1498_clean_sand(s)
        WHEN false THEN replace('G?-S?', '?', is1498_fines_letter(p))
    END
    WHEN g.fines_under_5 THEN is1498_clean_symbol(g, s)
    WHEN g.fines_over_12 AND is1498_fines_type(p) = 'between' THEN replace('?M-?C', '?', is1498_coarse_letter(g))
    WHEN g.fines_over_12 THEN is1498_dirty_symbol(g, p)
END;

-- The basic group takes no tolerance, and is always a part of the symbol: C only where the symbol has a C.
CREATE MACRO is1498_group_letter(symbol, p) AS CASE
    WHEN NOT (p.pi_over_7 AND p.on_or_above_a_line) THEN 'M'
    WHEN contains(symbol, 'C') THEN 'C'
    WHEN symbol IS NOT null THEN 'M'
END;

CREATE MACRO is1498_group_rule(symbol, g, s, p) AS CASE
    WHEN p.is_peat THEN 'Pt'
    WHEN g.fines_over_50 THEN if(p.is_organic, 'O', is1498_group_letter(symbol, p)) || is1498_band(p)
    WHEN g.fines_over_12 THEN is1498_coarse_letter(g) || is1498_group_letter(symbol, p)
    WHEN NOT g.fines_over_12 THEN is1498_clean_symbol(g, s)
END;

-- Table 5, Note 1.
CREATE MACRO is1498_subdivision(basic_group, ll, pi) AS CASE
    WHEN basic_group IN ('GM', 'SM') THEN CASE WHEN ll <= 25 AND pi <= 5 THEN 'd' WHEN ll > 25 OR pi > 5 THEN 'u' END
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

CREATE MACRO is1498_name(symbol) AS capitalised(
    list_aggregate(list_transform(string_split(symbol, '-'), lambda part: is1498_part_name(part)), 'string_agg', ' to ')
);
