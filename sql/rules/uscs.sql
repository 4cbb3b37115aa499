-- The Unified Soil Classification System (ASTM D2487). No CASE has an ELSE that an unknown could fall into.

CREATE MACRO uscs_fines_type(pi_at_least_4, pi_over_7, on_or_above_a_line) AS CASE
    WHEN NOT (pi_at_least_4 AND on_or_above_a_line) THEN 'silt'
    WHEN on_or_above_a_line THEN either(pi_over_7, 'clay', 'silty clay')
END;

CREATE MACRO uscs_fines_rule(fines_type, ll_at_least_50) AS CASE
    WHEN ll_at_least_50 THEN CASE fines_type WHEN 'clay' THEN 'CH' WHEN 'silt' THEN 'MH' END
    WHEN NOT ll_at_least_50
        THEN CASE fines_type WHEN 'clay' THEN 'CL' WHEN 'silty clay' THEN 'CL-ML' WHEN 'silt' THEN 'ML' END
END;

CREATE MACRO uscs_is_well_graded(gravel_over_sand, cu_at_least_4, cu_at_least_6, cc_from_1_to_3) AS
cc_from_1_to_3 AND cu_at_least_4 AND (gravel_over_sand OR cu_at_least_6);

CREATE MACRO uscs_symbol_rule(
    is_peat, is_organic, fines_under_5, fines_over_12, fines_at_least_50, gravel_over_sand,
    is_well_graded, fines_type, ll_at_least_50
) AS CASE
    WHEN is_peat THEN 'PT'
    WHEN fines_at_least_50 AND is_organic THEN either(ll_at_least_50, 'OH', 'OL')
    WHEN fines_at_least_50 THEN uscs_fines_rule(fines_type, ll_at_least_50)
    WHEN gravel_over_sand THEN CASE
        WHEN fines_under_5 THEN either(is_well_graded, 'GW', 'GP')
        WHEN NOT fines_over_12 THEN either(is_well_graded, 'GW', 'GP') || either(fines_type = 'silt', '-GM', '-GC')
        WHEN fines_over_12
            THEN CASE fines_type WHEN 'clay' THEN 'GC' WHEN 'silty clay' THEN 'GC-GM' WHEN 'silt' THEN 'GM' END
    END
    WHEN NOT gravel_over_sand THEN CASE
        WHEN fines_under_5 THEN either(is_well_graded, 'SW', 'SP')
        WHEN NOT fines_over_12 THEN either(is_well_graded, 'SW', 'SP') || either(fines_type = 'silt', '-SM', '-SC')
        WHEN fines_over_12
            THEN CASE fines_type WHEN 'clay' THEN 'SC' WHEN 'silty clay' THEN 'SC-SM' WHEN 'silt' THEN 'SM' END
    END
END;

-- The group name. In its pieces, '' is "nothing to add" and NULL is "not known".

CREATE MACRO uscs_base_name(symbol, fines_type) AS CASE
    WHEN symbol = 'CL' THEN 'Lean clay'
    WHEN symbol = 'CH' THEN 'Fat clay'
    WHEN symbol = 'ML' THEN 'Silt'
    WHEN symbol = 'MH' THEN 'Elastic silt'
    WHEN symbol = 'CL-ML' THEN 'Silty clay'
    WHEN symbol = 'SM' THEN 'Silty sand'
    WHEN symbol = 'SC' THEN 'Clayey sand'
    WHEN symbol = 'SC-SM' THEN 'Silty, clayey sand'
    WHEN symbol = 'GM' THEN 'Silty gravel'
    WHEN symbol = 'GC' THEN 'Clayey gravel'
    WHEN symbol = 'GC-GM' THEN 'Silty, clayey gravel'
    WHEN symbol LIKE 'SW%' THEN 'Well-graded sand'
    WHEN symbol LIKE 'SP%' THEN 'Poorly graded sand'
    WHEN symbol LIKE 'GW%' THEN 'Well-graded gravel'
    WHEN symbol LIKE 'GP%' THEN 'Poorly graded gravel'
    WHEN symbol LIKE 'O%' THEN either(fines_type = 'silt', 'Organic silt', 'Organic clay')
END;

CREATE MACRO uscs_coarse_addition(
    fines_at_least_50, gravel_over_sand, gravel_at_least_15, sand_at_least_15, coarse_at_least_15, coarse_at_least_30
) AS CASE
    WHEN fines_at_least_50 AND NOT coarse_at_least_15 THEN ''
    WHEN fines_at_least_50 AND NOT coarse_at_least_30 THEN either(gravel_over_sand, ', gravel', ', sand')
    WHEN gravel_over_sand THEN if(sand_at_least_15, ', sand', '')
    WHEN NOT gravel_over_sand THEN if(gravel_at_least_15, ', gravel', '')
END;

-- ', silt, sand, cobbles' gives ' with silt, sand and cobbles'. `invoke` works the list out once, for its three uses.
CREATE MACRO with_list(additions) AS invoke(lambda listed: CASE
    WHEN listed = '' THEN ''
    WHEN listed NOT LIKE ',%,%' THEN ' with' || ltrim(listed, ',')
    ELSE regexp_replace(listed, '^,(.*),', ' with\1 and')
END, additions);

CREATE MACRO uscs_name_rule(
    symbol, is_organic, fines_under_5, fines_over_12, fines_at_least_50, gravel_over_sand, gravel_at_least_15,
    sand_at_least_15, coarse_at_least_15, coarse_at_least_30, fines_type, has_cobbles, has_boulders
) AS CASE
    WHEN symbol = 'PT' THEN 'Peat'
    ELSE CASE
        WHEN NOT (fines_at_least_50 AND coarse_at_least_30) THEN uscs_base_name(symbol, fines_type)
        ELSE either(gravel_over_sand, 'Gravelly ', 'Sandy ') || lower(uscs_base_name(symbol, fines_type))
    END || with_list(
        if(fines_under_5 OR fines_over_12, '', ', ' || fines_type)
        || uscs_coarse_addition(
            fines_at_least_50, gravel_over_sand, gravel_at_least_15, sand_at_least_15,
            coarse_at_least_15, coarse_at_least_30
        )
        || if(is_organic AND fines_over_12 AND NOT fines_at_least_50, ', organic fines', '')
        || if(has_cobbles, ', cobbles', '')
        || if(has_boulders, ', boulders', '')
    )
END;
