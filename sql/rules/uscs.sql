-- The Unified Soil Classification System (ASTM D2487). No CASE has an ELSE that an unknown could fall into.

CREATE MACRO uscs_fines_type(p) AS CASE
    WHEN NOT (p.pi_at_least_4 AND p.on_or_above_a_line) THEN 'silt'
    WHEN p.on_or_above_a_line AND p.pi_over_7 THEN 'clay'
    WHEN p.on_or_above_a_line AND NOT p.pi_over_7 THEN 'silty clay'
END;

CREATE MACRO uscs_fines_rule(p) AS CASE p.ll_at_least_50
    WHEN true THEN CASE uscs_fines_type(p) WHEN 'clay' THEN 'CH' WHEN 'silt' THEN 'MH' END
    WHEN false
        THEN CASE uscs_fines_type(p) WHEN 'clay' THEN 'CL' WHEN 'silty clay' THEN 'CL-ML' WHEN 'silt' THEN 'ML' END
END;

CREATE MACRO uscs_is_well_graded(g, s) AS
s.cc_from_1_to_3 AND s.cu_at_least_4 AND (g.gravel_over_sand OR s.cu_at_least_6);

CREATE MACRO uscs_coarse_letter(g) AS CASE g.gravel_over_sand WHEN true THEN 'G' WHEN false THEN 'S' END;

CREATE MACRO uscs_clean_symbol(g, s) AS
uscs_coarse_letter(g) || CASE uscs_is_well_graded(g, s) WHEN true THEN 'W' WHEN false THEN 'P' END;

CREATE MACRO uscs_symbol_rule(g, s, p) AS CASE
    WHEN p.is_peat THEN 'PT'
    WHEN g.fines_at_least_50 AND p.is_organic THEN CASE p.ll_at_least_50 WHEN true THEN 'OH' WHEN false THEN 'OL' END
    WHEN g.fines_at_least_50 THEN uscs_fines_rule(p)
    WHEN g.fines_under_5 THEN uscs_clean_symbol(g, s)
    WHEN NOT g.fines_over_12 THEN uscs_clean_symbol(g, s) || '-' || uscs_coarse_letter(g)
        || CASE uscs_fines_type(p) = 'silt' WHEN true THEN 'M' WHEN false THEN 'C' END
    WHEN g.gravel_over_sand AND g.fines_over_12
        THEN CASE uscs_fines_type(p) WHEN 'clay' THEN 'GC' WHEN 'silty clay' THEN 'GC-GM' WHEN 'silt' THEN 'GM' END
    WHEN NOT g.gravel_over_sand AND g.fines_over_12
        THEN CASE uscs_fines_type(p) WHEN 'clay' THEN 'SC' WHEN 'silty clay' THEN 'SC-SM' WHEN 'silt' THEN 'SM' END
END;

-- The group name. In its pieces, '' is "nothing to add" and NULL is "not known".

CREATE MACRO uscs_base_name(symbol, p) AS CASE
    WHEN symbol IN ('OL', 'OH')
        THEN CASE uscs_fines_type(p) = 'silt' WHEN true THEN 'organic silt' WHEN false THEN 'organic clay' END
    WHEN symbol = 'CL' THEN 'lean clay'
    WHEN symbol = 'CL-ML' THEN 'silty clay'
    WHEN symbol = 'ML' THEN 'silt'
    WHEN symbol = 'CH' THEN 'fat clay'
    WHEN symbol = 'MH' THEN 'elastic silt'
    WHEN symbol IN ('GC-GM', 'SC-SM') THEN 'silty, clayey '
    WHEN symbol[2] = 'C' THEN 'clayey '
    WHEN symbol[2] = 'M' THEN 'silty '
    WHEN symbol[2] = 'W' THEN 'well-graded '
    WHEN symbol[2] = 'P' THEN 'poorly graded '
END || CASE symbol[1] WHEN 'G' THEN 'gravel' WHEN 'S' THEN 'sand' ELSE '' END;

CREATE MACRO uscs_prefix(g) AS CASE
    WHEN NOT (g.fines_at_least_50 AND g.coarse_at_least_30) THEN ''
    WHEN g.gravel_over_sand THEN 'gravelly '
    WHEN NOT g.gravel_over_sand THEN 'sandy '
END;

CREATE MACRO uscs_coarse_addition(g) AS CASE
    WHEN g.fines_at_least_50 AND NOT g.coarse_at_least_15 THEN ''
    WHEN g.fines_at_least_50 AND NOT g.coarse_at_least_30
        THEN CASE g.gravel_over_sand WHEN true THEN 'gravel' WHEN false THEN 'sand' END
    WHEN g.gravel_over_sand THEN if(g.sand_at_least_15, 'sand', '')
    WHEN NOT g.gravel_over_sand THEN if(g.gravel_at_least_15, 'gravel', '')
END;

CREATE MACRO uscs_additions(g, p) AS [
    if(g.fines_under_5 OR g.fines_over_12, '', uscs_fines_type(p)),
    uscs_coarse_addition(g),
    if(p.is_organic AND g.fines_over_12 AND NOT g.fines_at_least_50, 'organic fines', ''),
    if(g.has_cobbles, 'cobbles', ''),
    if(g.has_boulders, 'boulders', '')
];

-- ['silt', '', 'sand', 'cobbles'] gives ' with silt, sand and cobbles'.
CREATE MACRO with_list(additions) AS CASE WHEN list_count(additions) = len(additions) THEN regexp_replace(
    coalesce(' with ' || nullif(array_to_string(list_filter(additions, lambda word: word != ''), ', '), ''), ''),
    ', ([^,]+)$', ' and \1'
) END;

CREATE MACRO capitalised(words) AS upper(words[1]) || words[2:];

CREATE MACRO uscs_name_rule(symbol, g, p) AS CASE
    WHEN p.is_peat THEN 'Peat'
    ELSE capitalised(uscs_prefix(g) || uscs_base_name(symbol, p)) || with_list(uscs_additions(g, p))
END;
