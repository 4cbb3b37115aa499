-- Run this in DuckDB from the store's folder: duckdb -init open.sql. soilbatch writes it again at each run.

CREATE OR REPLACE MACRO system_names() AS ['is1498', 'uscs', 'aashto', 'usda'];
CREATE OR REPLACE MACRO recorded_systems() AS ['is1498', 'uscs', 'aashto', 'usda'];
CREATE OR REPLACE MACRO candidates_by_system(t) AS TABLE
SELECT project, sample_id, unnest(['is1498', 'uscs', 'aashto']) AS system, unnest([is1498_candidates, uscs_candidates, aashto_candidates]) AS candidates
FROM query_table(t);
CREATE OR REPLACE MACRO class_columns() AS ['is1498_symbol', 'uscs_symbol', 'aashto_group', 'usda_texture'];
CREATE OR REPLACE MACRO has_dual_symbols(system) AS system IN ['is1498', 'uscs'];
CREATE OR REPLACE MACRO by_system(t) AS TABLE
SELECT *, unnest(system_names()) AS system, unnest([is1498_symbol, uscs_symbol, aashto_group, usda_texture]) AS class FROM query_table(t);

-- The little arithmetic that the rules need. Each macro takes numbers and gives one, in DuckDB and in PostgreSQL.

-- Six decimals, so that 20.1 - 13.1 is 7 when it meets a limit.
CREATE OR REPLACE MACRO exact(x) AS floor(x * 1e6 + 5e-1) / 1e6;

-- Halves go up.
CREATE OR REPLACE MACRO whole(x) AS floor(x + 5e-1);

-- Unlike least and greatest, this keeps an unknown value unknown.
CREATE OR REPLACE MACRO clamp(x, low, high) AS CASE WHEN x < low THEN low WHEN x > high THEN high ELSE x END;

-- A value that cannot be right counts as unknown.
CREATE OR REPLACE MACRO if_within(x, low, high) AS CASE WHEN x BETWEEN low AND high THEN exact(x) END;

-- One missing share is what the other two leave.
CREATE OR REPLACE MACRO share_of_100(own, one, other) AS if_within(coalesce(own, exact(100 - one - other)), 0, 100);

-- A non-plastic soil with no liquid limit falls in the lowest band of every system.
CREATE OR REPLACE MACRO charted_ll(ll, pi) AS CASE WHEN ll > 0 THEN ll WHEN pi = 0 THEN 0 END;

-- The cells of an analyst's own table in DuckDB, which may be of any type, as numbers and flags.

-- Text that is no number is unknown, and so is NaN, which pandas writes for a blank. A FLOAT is good to four decimals.
CREATE OR REPLACE MACRO as_number(x) AS
nullif(if(typeof(x) = 'FLOAT', round(try_cast(x AS DOUBLE), 4), try_cast(x AS DOUBLE)), 'NaN'::DOUBLE);

CREATE OR REPLACE MACRO as_flag(x) AS try_cast(x AS BOOLEAN) IS true;

CREATE OR REPLACE MACRO says_np(x) AS CASE
    WHEN typeof(x) = 'VARCHAR' OR typeof(x) LIKE 'ENUM%'
        THEN regexp_full_match(x::VARCHAR, '(?i)\W*(N\W*P|non\W*plastic)\W*')
END;

-- NP in place of LL or PI is a PI of 0.
CREATE OR REPLACE MACRO as_pi(ll, pi) AS coalesce(as_number(pi), CASE WHEN says_np(pi) OR says_np(ll) THEN 0 END);

-- LL - PL, for columns that may be text.
CREATE OR REPLACE MACRO plasticity_index(ll, pl) AS
coalesce(exact(as_number(ll) - as_number(pl)), CASE WHEN says_np(pl) OR says_np(ll) THEN 0 END);

CREATE OR REPLACE MACRO is1498_symbol(gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false, tolerance := 0.5) AS
invoke(lambda soil: CASE WHEN soil.peat_soil THEN 'Pt' WHEN soil.fines_over_50 THEN soil.is1498_fines_symbol WHEN soil.fines_at_least_50 THEN soil.coarse || soil.fines_letter || '-' || CASE WHEN soil.organic_soil THEN 'O' ELSE soil.fines_letter END || CASE WHEN soil.on_ll_35 THEN 'L' WHEN soil.on_ll_50 THEN 'I' ELSE soil.band END WHEN NOT soil.fines_under_5 AND NOT soil.fines_over_12 THEN soil.clean_symbol || '-' || soil.coarse || soil.fines_letter WHEN soil.gravel_at_least_sand AND NOT soil.gravel_over_sand THEN CASE WHEN soil.fines_under_5 THEN soil.clean_gravel || '-' || soil.clean_sand WHEN soil.fines_over_12 THEN 'G' || soil.fines_letter || '-S' || soil.fines_letter END WHEN soil.fines_under_5 THEN soil.clean_symbol WHEN soil.fines_over_12 AND soil.is1498_fines_type = 'between' THEN soil.coarse || 'M-' || soil.coarse || 'C' WHEN soil.fines_over_12 THEN soil.coarse || soil.fines_letter END, invoke(lambda soil: struct_pack(
    band := soil.band,
    clean_gravel := soil.clean_gravel,
    clean_sand := soil.clean_sand,
    coarse := soil.coarse,
    fines_at_least_50 := soil.fines_at_least_50,
    fines_over_12 := soil.fines_over_12,
    fines_over_50 := soil.fines_over_50,
    fines_under_5 := soil.fines_under_5,
    gravel_at_least_sand := soil.gravel_at_least_sand,
    gravel_over_sand := soil.gravel_over_sand,
    is1498_fines_type := soil.is1498_fines_type,
    on_ll_35 := soil.on_ll_35,
    on_ll_50 := soil.on_ll_50,
    organic_soil := soil.organic_soil,
    peat_soil := soil.peat_soil,
    clean_symbol := CASE soil.coarse WHEN 'G' THEN soil.clean_gravel WHEN 'S' THEN soil.clean_sand END,
    fines_letter := CASE WHEN soil.is1498_fines_type = 'clay' THEN 'C' WHEN soil.is1498_fines_type != 'clay' THEN 'M' END,
    is1498_fines_symbol := CASE WHEN soil.organic_soil THEN CASE WHEN soil.on_ll_35 THEN 'OL-OI' WHEN soil.on_ll_50 THEN 'OI-OH' ELSE 'O' || soil.band END WHEN soil.organic_soil IS null OR soil.is1498_fines_type IS null THEN null WHEN soil.on_ll_35 THEN CASE WHEN soil.is1498_fines_type = 'clay' THEN 'CL-CI' ELSE 'ML-MI' END WHEN soil.on_ll_50 THEN CASE WHEN soil.is1498_fines_type = 'clay' THEN 'CI-CH' ELSE 'MI-MH' END WHEN soil.is1498_fines_type = 'clay' THEN 'C' || soil.band WHEN soil.is1498_fines_type = 'silt' THEN 'M' || soil.band ELSE CASE soil.band WHEN 'L' THEN 'ML-CL' WHEN 'I' THEN 'CI-MI' WHEN 'H' THEN 'MH-CH' END END
), invoke(lambda soil: struct_pack(
    fines_at_least_50 := soil.fines_at_least_50,
    fines_over_12 := soil.fines_over_12,
    fines_over_50 := soil.fines_over_50,
    fines_under_5 := soil.fines_under_5,
    gravel_at_least_sand := soil.gravel_at_least_sand,
    gravel_over_sand := soil.gravel_over_sand,
    on_ll_35 := soil.on_ll_35,
    on_ll_50 := soil.on_ll_50,
    organic_soil := soil.organic_soil,
    peat_soil := soil.peat_soil,
    is1498_fines_type := CASE WHEN NOT soil.pi_at_least_4 OR NOT (soil.on_or_above_a_line OR soil.on_a_line) THEN 'silt' WHEN soil.pi_over_7 AND soil.on_or_above_a_line AND NOT soil.on_a_line THEN 'clay' WHEN soil.on_a_line IS NOT null THEN 'between' END,
    band := CASE WHEN soil.ll_over_50 THEN 'H' WHEN soil.ll_at_least_35 THEN 'I' WHEN NOT soil.ll_at_least_35 THEN 'L' END,
    coarse := CASE WHEN soil.gravel_at_least_sand THEN 'G' WHEN NOT soil.gravel_at_least_sand THEN 'S' END,
    clean_gravel := CASE soil.cu_over_4 AND soil.cc_from_1_to_3 WHEN true THEN 'GW' WHEN false THEN 'GP' END,
    clean_sand := CASE soil.cu_over_6 AND soil.cc_from_1_to_3 WHEN true THEN 'SW' WHEN false THEN 'SP' END
), invoke(lambda soil: struct_pack(
    fines_under_5 := soil.fines_pct < 5,
    fines_over_12 := soil.fines_pct > 12,
    fines_at_least_50 := soil.fines_pct >= 50,
    fines_over_50 := soil.fines_pct > 50,
    gravel_over_sand := exact(soil.gravel_pct - soil.sand_pct) > 0,
    gravel_at_least_sand := exact(soil.gravel_pct - soil.sand_pct) >= 0,
    cu_over_4 := soil.cu > 4,
    cu_over_6 := soil.cu > 6,
    cc_from_1_to_3 := soil.cc BETWEEN 1 AND 3,
    pi_at_least_4 := soil.pi >= 4,
    pi_over_7 := soil.pi > 7,
    on_or_above_a_line := exact(soil.pi - 0.73 * (soil.ll - 20)) >= 0,
    ll_at_least_35 := soil.ll >= 35,
    ll_over_50 := soil.ll > 50,
    on_a_line := abs(exact(soil.pi - 0.73 * (soil.ll - 20))) < greatest(soil.tolerance, 1e-9),
    on_ll_35 := abs(exact(soil.ll - 35)) < greatest(soil.tolerance, 1e-9),
    on_ll_50 := abs(exact(soil.ll - 50)) < greatest(soil.tolerance, 1e-9),
    organic_soil := soil.is_organic,
    peat_soil := soil.is_peat
), invoke(lambda soil: struct_pack(
    cc := soil.cc,
    cu := soil.cu,
    fines_pct := soil.fines_pct,
    gravel_pct := soil.gravel_pct,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    pi := soil.pi,
    sand_pct := soil.sand_pct,
    tolerance := soil.tolerance,
    ll := charted_ll(if_within(soil.given_ll, 5, 1000), soil.pi)
), invoke(lambda soil: struct_pack(
    cc := soil.cc,
    cu := soil.cu,
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    gravel_pct := soil.gravel_pct,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    sand_pct := soil.sand_pct,
    tolerance := soil.tolerance,
    pi := CASE WHEN soil.given_ll != 0 AND soil.given_ll NOT BETWEEN 5 AND 1000 THEN null WHEN soil.given_ll > 0 AND soil.given_pi > 0 AND soil.given_pi < soil.given_ll - 1e-6 THEN exact(soil.given_pi) WHEN soil.given_ll > 0 THEN CASE WHEN exact(soil.given_pi) BETWEEN -5 AND 0 OR exact(soil.given_pi - soil.given_ll) = 0 THEN 0 END WHEN soil.fines_pct < 5 AND soil.given_pi IS null THEN 0 ELSE if_within(soil.given_pi, 0, 1000) END
), invoke(lambda soil: struct_pack(
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    tolerance := soil.tolerance,
    gravel_pct := share_of_100(soil.given_gravel, soil.given_sand, soil.given_fines),
    sand_pct := share_of_100(soil.given_sand, soil.given_gravel, soil.given_fines),
    fines_pct := CASE WHEN abs(exact(soil.given_gravel + soil.given_sand + soil.given_fines) - 100) > 5 THEN null ELSE share_of_100(soil.given_fines, soil.given_gravel, soil.given_sand) END,
    cu := if_within(soil.given_cu, 1, 1e7),
    cc := if_within(soil.given_cc, 1e-6, 1e7)
), struct_pack(
    given_gravel := as_number(gravel),
    given_sand := as_number(sand),
    given_fines := as_number(fines),
    given_cu := as_number(cu),
    given_cc := as_number(cc),
    given_ll := as_number(ll),
    given_pi := as_pi(ll, pi),
    is_organic := as_flag(organic),
    is_peat := as_flag(peat),
    tolerance := coalesce(as_number(tolerance), 0.5)
))))))));

CREATE OR REPLACE MACRO uscs_symbol(gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false) AS
invoke(lambda soil: CASE WHEN soil.peat_soil THEN 'PT' WHEN soil.fines_at_least_50 AND soil.organic_soil THEN CASE WHEN soil.ll_at_least_50 THEN 'OH' WHEN NOT soil.ll_at_least_50 THEN 'OL' END WHEN soil.fines_at_least_50 THEN soil.uscs_fines_symbol WHEN soil.fines_under_5 THEN soil.clean_symbol WHEN NOT soil.fines_over_12 THEN soil.clean_symbol || '-' || soil.coarse || CASE WHEN soil.fines_type = 'silt' THEN 'M' WHEN soil.fines_type != 'silt' THEN 'C' END WHEN soil.fines_over_12 THEN CASE soil.fines_type WHEN 'clay' THEN soil.coarse || 'C' WHEN 'silty clay' THEN soil.coarse || 'C-' || soil.coarse || 'M' WHEN 'silt' THEN soil.coarse || 'M' END END, invoke(lambda soil: struct_pack(
    coarse := soil.coarse,
    fines_at_least_50 := soil.fines_at_least_50,
    fines_over_12 := soil.fines_over_12,
    fines_type := soil.fines_type,
    fines_under_5 := soil.fines_under_5,
    ll_at_least_50 := soil.ll_at_least_50,
    organic_soil := soil.organic_soil,
    peat_soil := soil.peat_soil,
    uscs_fines_symbol := CASE WHEN soil.ll_at_least_50 THEN CASE soil.fines_type WHEN 'clay' THEN 'CH' WHEN 'silt' THEN 'MH' END WHEN NOT soil.ll_at_least_50 THEN CASE soil.fines_type WHEN 'clay' THEN 'CL' WHEN 'silty clay' THEN 'CL-ML' WHEN 'silt' THEN 'ML' END END,
    clean_symbol := soil.coarse || CASE WHEN soil.uscs_is_well_graded THEN 'W' WHEN NOT soil.uscs_is_well_graded THEN 'P' END
), invoke(lambda soil: struct_pack(
    fines_at_least_50 := soil.fines_at_least_50,
    fines_over_12 := soil.fines_over_12,
    fines_under_5 := soil.fines_under_5,
    ll_at_least_50 := soil.ll_at_least_50,
    organic_soil := soil.organic_soil,
    peat_soil := soil.peat_soil,
    fines_type := CASE WHEN NOT (soil.pi_at_least_4 AND soil.on_or_above_a_line) THEN 'silt' WHEN soil.on_or_above_a_line AND soil.pi_over_7 THEN 'clay' WHEN soil.on_or_above_a_line AND NOT soil.pi_over_7 THEN 'silty clay' END,
    uscs_is_well_graded := soil.cc_from_1_to_3 AND soil.cu_at_least_4 AND (soil.gravel_over_sand OR soil.cu_at_least_6),
    coarse := CASE WHEN soil.gravel_over_sand THEN 'G' WHEN NOT soil.gravel_over_sand THEN 'S' END
), invoke(lambda soil: struct_pack(
    fines_under_5 := soil.fines_pct < 5,
    fines_over_12 := soil.fines_pct > 12,
    fines_at_least_50 := soil.fines_pct >= 50,
    gravel_over_sand := exact(soil.gravel_pct - soil.sand_pct) > 0,
    cu_at_least_4 := soil.cu >= 4,
    cu_at_least_6 := soil.cu >= 6,
    cc_from_1_to_3 := soil.cc BETWEEN 1 AND 3,
    pi_at_least_4 := soil.pi >= 4,
    pi_over_7 := soil.pi > 7,
    on_or_above_a_line := exact(soil.pi - 0.73 * (soil.ll - 20)) >= 0,
    ll_at_least_50 := soil.ll >= 50,
    organic_soil := soil.is_organic,
    peat_soil := soil.is_peat
), invoke(lambda soil: struct_pack(
    cc := soil.cc,
    cu := soil.cu,
    fines_pct := soil.fines_pct,
    gravel_pct := soil.gravel_pct,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    pi := soil.pi,
    sand_pct := soil.sand_pct,
    ll := charted_ll(if_within(soil.given_ll, 5, 1000), soil.pi)
), invoke(lambda soil: struct_pack(
    cc := soil.cc,
    cu := soil.cu,
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    gravel_pct := soil.gravel_pct,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    sand_pct := soil.sand_pct,
    pi := CASE WHEN soil.given_ll != 0 AND soil.given_ll NOT BETWEEN 5 AND 1000 THEN null WHEN soil.given_ll > 0 AND soil.given_pi > 0 AND soil.given_pi < soil.given_ll - 1e-6 THEN exact(soil.given_pi) WHEN soil.given_ll > 0 THEN CASE WHEN exact(soil.given_pi) BETWEEN -5 AND 0 OR exact(soil.given_pi - soil.given_ll) = 0 THEN 0 END WHEN soil.fines_pct < 5 AND soil.given_pi IS null THEN 0 ELSE if_within(soil.given_pi, 0, 1000) END
), invoke(lambda soil: struct_pack(
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    gravel_pct := share_of_100(soil.given_gravel, soil.given_sand, soil.given_fines),
    sand_pct := share_of_100(soil.given_sand, soil.given_gravel, soil.given_fines),
    fines_pct := CASE WHEN abs(exact(soil.given_gravel + soil.given_sand + soil.given_fines) - 100) > 5 THEN null ELSE share_of_100(soil.given_fines, soil.given_gravel, soil.given_sand) END,
    cu := if_within(soil.given_cu, 1, 1e7),
    cc := if_within(soil.given_cc, 1e-6, 1e7)
), struct_pack(
    given_gravel := as_number(gravel),
    given_sand := as_number(sand),
    given_fines := as_number(fines),
    given_cu := as_number(cu),
    given_cc := as_number(cc),
    given_ll := as_number(ll),
    given_pi := as_pi(ll, pi),
    is_organic := as_flag(organic),
    is_peat := as_flag(peat)
))))))));

CREATE OR REPLACE MACRO uscs_name(gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false, cobbles := false, boulders := false) AS
invoke(lambda soil: CASE WHEN soil.uscs_symbol = 'PT' THEN 'Peat' ELSE CASE WHEN NOT (soil.fines_at_least_50 AND soil.coarse_at_least_30) THEN soil.base_name ELSE CASE soil.coarse WHEN 'G' THEN 'Gravelly ' WHEN 'S' THEN 'Sandy ' END || lower(soil.base_name) END || CASE WHEN soil.additions = '' THEN '' WHEN soil.additions NOT LIKE ',%,%' THEN ' with' || ltrim(soil.additions, ',') ELSE regexp_replace(soil.additions, '^,(.*),', ' with\1 and') END END, invoke(lambda soil: struct_pack(
    additions := soil.additions,
    coarse := soil.coarse,
    coarse_at_least_30 := soil.coarse_at_least_30,
    fines_at_least_50 := soil.fines_at_least_50,
    uscs_symbol := soil.uscs_symbol,
    base_name := CASE WHEN soil.uscs_symbol = 'CL' THEN 'Lean clay' WHEN soil.uscs_symbol = 'CH' THEN 'Fat clay' WHEN soil.uscs_symbol = 'ML' THEN 'Silt' WHEN soil.uscs_symbol = 'MH' THEN 'Elastic silt' WHEN soil.uscs_symbol = 'CL-ML' THEN 'Silty clay' WHEN soil.uscs_symbol = 'SM' THEN 'Silty sand' WHEN soil.uscs_symbol = 'SC' THEN 'Clayey sand' WHEN soil.uscs_symbol = 'SC-SM' THEN 'Silty, clayey sand' WHEN soil.uscs_symbol = 'GM' THEN 'Silty gravel' WHEN soil.uscs_symbol = 'GC' THEN 'Clayey gravel' WHEN soil.uscs_symbol = 'GC-GM' THEN 'Silty, clayey gravel' WHEN soil.uscs_symbol LIKE 'SW%' THEN 'Well-graded sand' WHEN soil.uscs_symbol LIKE 'SP%' THEN 'Poorly graded sand' WHEN soil.uscs_symbol LIKE 'GW%' THEN 'Well-graded gravel' WHEN soil.uscs_symbol LIKE 'GP%' THEN 'Poorly graded gravel' WHEN soil.uscs_symbol LIKE 'O%' AND soil.fines_type = 'silt' THEN 'Organic silt' WHEN soil.uscs_symbol LIKE 'O%' AND soil.fines_type != 'silt' THEN 'Organic clay' END
), invoke(lambda soil: struct_pack(
    coarse := soil.coarse,
    coarse_at_least_30 := soil.coarse_at_least_30,
    fines_at_least_50 := soil.fines_at_least_50,
    fines_type := soil.fines_type,
    uscs_symbol := CASE WHEN soil.peat_soil THEN 'PT' WHEN soil.fines_at_least_50 AND soil.organic_soil THEN CASE WHEN soil.ll_at_least_50 THEN 'OH' WHEN NOT soil.ll_at_least_50 THEN 'OL' END WHEN soil.fines_at_least_50 THEN soil.uscs_fines_symbol WHEN soil.fines_under_5 THEN soil.clean_symbol WHEN NOT soil.fines_over_12 THEN soil.clean_symbol || '-' || soil.coarse || CASE WHEN soil.fines_type = 'silt' THEN 'M' WHEN soil.fines_type != 'silt' THEN 'C' END WHEN soil.fines_over_12 THEN CASE soil.fines_type WHEN 'clay' THEN soil.coarse || 'C' WHEN 'silty clay' THEN soil.coarse || 'C-' || soil.coarse || 'M' WHEN 'silt' THEN soil.coarse || 'M' END END,
    additions := CASE WHEN soil.fines_under_5 OR soil.fines_over_12 THEN '' ELSE ', ' || soil.fines_type END || soil.coarse_addition || CASE WHEN soil.organic_soil AND soil.fines_over_12 AND NOT soil.fines_at_least_50 THEN ', organic fines' ELSE '' END || CASE WHEN soil.with_cobbles THEN ', cobbles' ELSE '' END || CASE WHEN soil.with_boulders THEN ', boulders' ELSE '' END
), invoke(lambda soil: struct_pack(
    coarse := soil.coarse,
    coarse_addition := soil.coarse_addition,
    coarse_at_least_30 := soil.coarse_at_least_30,
    fines_at_least_50 := soil.fines_at_least_50,
    fines_over_12 := soil.fines_over_12,
    fines_type := soil.fines_type,
    fines_under_5 := soil.fines_under_5,
    ll_at_least_50 := soil.ll_at_least_50,
    organic_soil := soil.organic_soil,
    peat_soil := soil.peat_soil,
    with_boulders := soil.with_boulders,
    with_cobbles := soil.with_cobbles,
    uscs_fines_symbol := CASE WHEN soil.ll_at_least_50 THEN CASE soil.fines_type WHEN 'clay' THEN 'CH' WHEN 'silt' THEN 'MH' END WHEN NOT soil.ll_at_least_50 THEN CASE soil.fines_type WHEN 'clay' THEN 'CL' WHEN 'silty clay' THEN 'CL-ML' WHEN 'silt' THEN 'ML' END END,
    clean_symbol := soil.coarse || CASE WHEN soil.uscs_is_well_graded THEN 'W' WHEN NOT soil.uscs_is_well_graded THEN 'P' END
), invoke(lambda soil: struct_pack(
    coarse_at_least_30 := soil.coarse_at_least_30,
    fines_at_least_50 := soil.fines_at_least_50,
    fines_over_12 := soil.fines_over_12,
    fines_under_5 := soil.fines_under_5,
    ll_at_least_50 := soil.ll_at_least_50,
    organic_soil := soil.organic_soil,
    peat_soil := soil.peat_soil,
    with_boulders := soil.with_boulders,
    with_cobbles := soil.with_cobbles,
    fines_type := CASE WHEN NOT (soil.pi_at_least_4 AND soil.on_or_above_a_line) THEN 'silt' WHEN soil.on_or_above_a_line AND soil.pi_over_7 THEN 'clay' WHEN soil.on_or_above_a_line AND NOT soil.pi_over_7 THEN 'silty clay' END,
    uscs_is_well_graded := soil.cc_from_1_to_3 AND soil.cu_at_least_4 AND (soil.gravel_over_sand OR soil.cu_at_least_6),
    coarse := CASE WHEN soil.gravel_over_sand THEN 'G' WHEN NOT soil.gravel_over_sand THEN 'S' END,
    coarse_addition := CASE WHEN soil.fines_at_least_50 AND NOT soil.coarse_at_least_15 THEN '' WHEN soil.fines_at_least_50 AND NOT soil.coarse_at_least_30 THEN CASE WHEN soil.gravel_over_sand THEN ', gravel' WHEN NOT soil.gravel_over_sand THEN ', sand' END WHEN soil.gravel_over_sand THEN CASE WHEN soil.sand_at_least_15 THEN ', sand' ELSE '' END WHEN NOT soil.gravel_over_sand THEN CASE WHEN soil.gravel_at_least_15 THEN ', gravel' ELSE '' END END
), invoke(lambda soil: struct_pack(
    fines_under_5 := soil.fines_pct < 5,
    fines_over_12 := soil.fines_pct > 12,
    fines_at_least_50 := soil.fines_pct >= 50,
    gravel_over_sand := exact(soil.gravel_pct - soil.sand_pct) > 0,
    gravel_at_least_15 := soil.gravel_pct >= 15,
    sand_at_least_15 := soil.sand_pct >= 15,
    coarse_at_least_15 := exact(coalesce(soil.gravel_pct + soil.sand_pct, 100 - soil.fines_pct)) >= 15,
    coarse_at_least_30 := exact(coalesce(soil.gravel_pct + soil.sand_pct, 100 - soil.fines_pct)) >= 30,
    with_cobbles := soil.has_cobbles,
    with_boulders := soil.has_boulders,
    cu_at_least_4 := soil.cu >= 4,
    cu_at_least_6 := soil.cu >= 6,
    cc_from_1_to_3 := soil.cc BETWEEN 1 AND 3,
    pi_at_least_4 := soil.pi >= 4,
    pi_over_7 := soil.pi > 7,
    on_or_above_a_line := exact(soil.pi - 0.73 * (soil.ll - 20)) >= 0,
    ll_at_least_50 := soil.ll >= 50,
    organic_soil := soil.is_organic,
    peat_soil := soil.is_peat
), invoke(lambda soil: struct_pack(
    cc := soil.cc,
    cu := soil.cu,
    fines_pct := soil.fines_pct,
    gravel_pct := soil.gravel_pct,
    has_boulders := soil.has_boulders,
    has_cobbles := soil.has_cobbles,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    pi := soil.pi,
    sand_pct := soil.sand_pct,
    ll := charted_ll(if_within(soil.given_ll, 5, 1000), soil.pi)
), invoke(lambda soil: struct_pack(
    cc := soil.cc,
    cu := soil.cu,
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    gravel_pct := soil.gravel_pct,
    has_boulders := soil.has_boulders,
    has_cobbles := soil.has_cobbles,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    sand_pct := soil.sand_pct,
    pi := CASE WHEN soil.given_ll != 0 AND soil.given_ll NOT BETWEEN 5 AND 1000 THEN null WHEN soil.given_ll > 0 AND soil.given_pi > 0 AND soil.given_pi < soil.given_ll - 1e-6 THEN exact(soil.given_pi) WHEN soil.given_ll > 0 THEN CASE WHEN exact(soil.given_pi) BETWEEN -5 AND 0 OR exact(soil.given_pi - soil.given_ll) = 0 THEN 0 END WHEN soil.fines_pct < 5 AND soil.given_pi IS null THEN 0 ELSE if_within(soil.given_pi, 0, 1000) END
), invoke(lambda soil: struct_pack(
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    has_boulders := soil.has_boulders,
    has_cobbles := soil.has_cobbles,
    is_organic := soil.is_organic,
    is_peat := soil.is_peat,
    gravel_pct := share_of_100(soil.given_gravel, soil.given_sand, soil.given_fines),
    sand_pct := share_of_100(soil.given_sand, soil.given_gravel, soil.given_fines),
    fines_pct := CASE WHEN abs(exact(soil.given_gravel + soil.given_sand + soil.given_fines) - 100) > 5 THEN null ELSE share_of_100(soil.given_fines, soil.given_gravel, soil.given_sand) END,
    cu := if_within(soil.given_cu, 1, 1e7),
    cc := if_within(soil.given_cc, 1e-6, 1e7)
), struct_pack(
    given_gravel := as_number(gravel),
    given_sand := as_number(sand),
    given_fines := as_number(fines),
    given_cu := as_number(cu),
    given_cc := as_number(cc),
    given_ll := as_number(ll),
    given_pi := as_pi(ll, pi),
    is_organic := as_flag(organic),
    is_peat := as_flag(peat),
    has_cobbles := as_flag(cobbles),
    has_boulders := as_flag(boulders)
))))))))));

CREATE OR REPLACE MACRO aashto_group(p2, p425, fines, ll, pi, peat := false) AS
invoke(lambda soil: CASE WHEN soil.peat_soil THEN 'A-8' WHEN soil.fits_a_1_a IS NOT false THEN CASE WHEN soil.fits_a_1_a THEN 'A-1-a' END WHEN soil.fits_a_1_b IS NOT false THEN CASE WHEN soil.fits_a_1_b THEN 'A-1-b' END WHEN soil.fits_a_3 IS NOT false THEN CASE WHEN soil.fits_a_3 THEN 'A-3' END WHEN soil.fines_at_most_35 THEN 'A-2-' || soil.digit WHEN NOT soil.fines_at_most_35 AND soil.digit != '7' THEN 'A-' || soil.digit WHEN NOT soil.fines_at_most_35 AND soil.digit = '7' THEN CASE WHEN soil.pi_at_most_ll_less_30 THEN 'A-7-5' WHEN NOT soil.pi_at_most_ll_less_30 THEN 'A-7-6' END END, invoke(lambda soil: struct_pack(
    fines_at_most_35 := soil.fines_at_most_35,
    peat_soil := soil.peat_soil,
    pi_at_most_ll_less_30 := soil.pi_at_most_ll_less_30,
    fits_a_1_a := soil.p2_at_most_50 AND soil.p425_at_most_30 AND soil.fines_at_most_15 AND soil.pi_at_most_6,
    fits_a_1_b := soil.p425_at_most_50 AND soil.fines_at_most_25 AND soil.pi_at_most_6,
    fits_a_3 := NOT soil.p425_at_most_50 AND soil.fines_at_most_10 AND soil.pi_is_0,
    digit := CASE WHEN soil.pi_at_most_10 AND soil.ll_at_most_40 THEN '4' WHEN soil.pi_at_most_10 AND NOT soil.ll_at_most_40 THEN '5' WHEN NOT soil.pi_at_most_10 AND soil.ll_at_most_40 THEN '6' WHEN NOT soil.pi_at_most_10 AND NOT soil.ll_at_most_40 THEN '7' END
), invoke(lambda soil: struct_pack(
    fines_at_most_10 := whole(soil.fines_pct) <= 10,
    fines_at_most_15 := whole(soil.fines_pct) <= 15,
    fines_at_most_25 := whole(soil.fines_pct) <= 25,
    fines_at_most_35 := whole(soil.fines_pct) <= 35,
    p2_at_most_50 := CASE WHEN whole(soil.p2_max) <= 50 THEN true WHEN whole(soil.p2_min) > 50 THEN false END,
    p425_at_most_30 := CASE WHEN whole(soil.p425_max) <= 30 THEN true WHEN whole(soil.p425_min) > 30 THEN false END,
    p425_at_most_50 := CASE WHEN whole(soil.p425_max) <= 50 THEN true WHEN whole(soil.p425_min) > 50 THEN false END,
    pi_is_0 := whole(soil.pi) = 0,
    pi_at_most_6 := whole(soil.pi) <= 6,
    pi_at_most_10 := whole(soil.pi) <= 10,
    ll_at_most_40 := whole(soil.ll) <= 40 AND coalesce(whole(soil.pi) <= 40, true),
    pi_at_most_ll_less_30 := whole(soil.pi) <= whole(soil.ll) - 30,
    peat_soil := soil.is_peat
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    is_peat := soil.is_peat,
    p2_max := soil.p2_max,
    p2_min := soil.p2_min,
    p425_max := soil.p425_max,
    p425_min := soil.p425_min,
    pi := soil.pi,
    ll := charted_ll(if_within(soil.given_ll, 5, 1000), soil.pi)
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    is_peat := soil.is_peat,
    p2_max := soil.p2_max,
    p2_min := soil.p2_min,
    p425_max := soil.p425_max,
    p425_min := soil.p425_min,
    pi := CASE WHEN soil.given_ll != 0 AND soil.given_ll NOT BETWEEN 5 AND 1000 THEN null WHEN soil.given_ll > 0 AND soil.given_pi > 0 AND soil.given_pi < soil.given_ll - 1e-6 THEN exact(soil.given_pi) WHEN soil.given_ll > 0 THEN CASE WHEN exact(soil.given_pi) BETWEEN -5 AND 0 OR exact(soil.given_pi - soil.given_ll) = 0 THEN 0 END WHEN soil.fines_pct < 5 AND soil.given_pi IS null THEN 0 ELSE if_within(soil.given_pi, 0, 1000) END
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    is_peat := soil.is_peat,
    p2_max := soil.p2_max,
    p2_min := coalesce(soil.p2_max, soil.p425_pct, soil.fines_pct),
    p425_min := coalesce(soil.p425_pct, soil.fines_pct),
    p425_max := coalesce(soil.p425_pct, soil.p2_max)
), invoke(lambda soil: struct_pack(
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    is_peat := soil.is_peat,
    p2_max := if_within(soil.given_p2, 0, 100),
    p425_pct := if_within(clamp(soil.given_p425, null, soil.given_p2), 0, 100),
    fines_pct := CASE WHEN exact(soil.given_fines - least(soil.given_p2, soil.given_p425)) > 2 OR exact(soil.given_p425 - soil.given_p2) > 2 THEN null WHEN soil.given_fines IS NOT null THEN if_within(least(soil.given_fines, soil.given_p2, soil.given_p425), 0, 100) END
), struct_pack(
    given_p2 := as_number(p2),
    given_p425 := as_number(p425),
    given_fines := as_number(fines),
    given_ll := as_number(ll),
    given_pi := as_pi(ll, pi),
    is_peat := as_flag(peat)
))))))));

CREATE OR REPLACE MACRO aashto_group_index(p2, p425, fines, ll, pi, peat := false) AS
invoke(lambda soil: CASE WHEN soil.index_sum < 0 THEN 0 ELSE whole(soil.index_sum) END::INTEGER, invoke(lambda soil: struct_pack(
    index_sum := exact(CASE WHEN soil.f <= 15 OR (soil.f <= 35 AND soil.whole_pi <= 10) THEN 0 WHEN soil.f <= 35 THEN 0.01 * (soil.f - 15) * (soil.whole_pi - 10) ELSE (soil.f - 35) * (0.2 + 0.005 * (soil.whole_ll - 40)) + 0.01 * (soil.f - 15) * (soil.whole_pi - 10) END)
), invoke(lambda soil: struct_pack(
    f := CASE WHEN NOT soil.is_peat THEN whole(soil.fines_pct) END,
    whole_ll := whole(soil.ll),
    whole_pi := whole(soil.pi)
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    is_peat := soil.is_peat,
    pi := soil.pi,
    ll := charted_ll(if_within(soil.given_ll, 5, 1000), soil.pi)
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    is_peat := soil.is_peat,
    pi := CASE WHEN soil.given_ll != 0 AND soil.given_ll NOT BETWEEN 5 AND 1000 THEN null WHEN soil.given_ll > 0 AND soil.given_pi > 0 AND soil.given_pi < soil.given_ll - 1e-6 THEN exact(soil.given_pi) WHEN soil.given_ll > 0 THEN CASE WHEN exact(soil.given_pi) BETWEEN -5 AND 0 OR exact(soil.given_pi - soil.given_ll) = 0 THEN 0 END WHEN soil.fines_pct < 5 AND soil.given_pi IS null THEN 0 ELSE if_within(soil.given_pi, 0, 1000) END
), invoke(lambda soil: struct_pack(
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    is_peat := soil.is_peat,
    fines_pct := CASE WHEN exact(soil.given_fines - least(soil.given_p2, soil.given_p425)) > 2 OR exact(soil.given_p425 - soil.given_p2) > 2 THEN null WHEN soil.given_fines IS NOT null THEN if_within(least(soil.given_fines, soil.given_p2, soil.given_p425), 0, 100) END
), struct_pack(
    given_p2 := as_number(p2),
    given_p425 := as_number(p425),
    given_fines := as_number(fines),
    given_ll := as_number(ll),
    given_pi := as_pi(ll, pi),
    is_peat := as_flag(peat)
)))))));

CREATE OR REPLACE MACRO aashto_group_index_capped(p2, p425, fines, ll, pi, peat := false) AS
invoke(lambda soil: whole(exact( CASE WHEN soil.f <= 35 THEN 0 ELSE clamp(soil.f - 35, 0, 40) * (0.2 + 0.005 * clamp(soil.whole_ll - 40, 0, 20)) END + CASE WHEN soil.f <= 15 THEN 0 ELSE 0.01 * clamp(soil.f - 15, 0, 40) * clamp(soil.whole_pi - 10, 0, 20) END ))::INTEGER, invoke(lambda soil: struct_pack(
    f := CASE WHEN NOT soil.is_peat THEN whole(soil.fines_pct) END,
    whole_ll := whole(soil.ll),
    whole_pi := whole(soil.pi)
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    is_peat := soil.is_peat,
    pi := soil.pi,
    ll := charted_ll(if_within(soil.given_ll, 5, 1000), soil.pi)
), invoke(lambda soil: struct_pack(
    fines_pct := soil.fines_pct,
    given_ll := soil.given_ll,
    is_peat := soil.is_peat,
    pi := CASE WHEN soil.given_ll != 0 AND soil.given_ll NOT BETWEEN 5 AND 1000 THEN null WHEN soil.given_ll > 0 AND soil.given_pi > 0 AND soil.given_pi < soil.given_ll - 1e-6 THEN exact(soil.given_pi) WHEN soil.given_ll > 0 THEN CASE WHEN exact(soil.given_pi) BETWEEN -5 AND 0 OR exact(soil.given_pi - soil.given_ll) = 0 THEN 0 END WHEN soil.fines_pct < 5 AND soil.given_pi IS null THEN 0 ELSE if_within(soil.given_pi, 0, 1000) END
), invoke(lambda soil: struct_pack(
    given_ll := soil.given_ll,
    given_pi := soil.given_pi,
    is_peat := soil.is_peat,
    fines_pct := CASE WHEN exact(soil.given_fines - least(soil.given_p2, soil.given_p425)) > 2 OR exact(soil.given_p425 - soil.given_p2) > 2 THEN null WHEN soil.given_fines IS NOT null THEN if_within(least(soil.given_fines, soil.given_p2, soil.given_p425), 0, 100) END
), struct_pack(
    given_p2 := as_number(p2),
    given_p425 := as_number(p425),
    given_fines := as_number(fines),
    given_ll := as_number(ll),
    given_pi := as_pi(ll, pi),
    is_peat := as_flag(peat)
))))));

CREATE OR REPLACE MACRO usda_texture(sand, silt, clay) AS
invoke(lambda soil: CASE WHEN soil.sand + soil.silt + soil.clay IS null THEN null WHEN exact(soil.silt + 1.5 * soil.clay) < 15 THEN 'sand' WHEN exact(soil.silt + 2 * soil.clay) < 30 THEN 'loamy sand' WHEN soil.clay >= 35 AND soil.sand > 45 THEN 'sandy clay' WHEN soil.clay >= 40 AND soil.silt >= 40 THEN 'silty clay' WHEN soil.clay >= 40 THEN 'clay' WHEN soil.clay >= 20 AND soil.silt < 28 AND soil.sand > 45 THEN 'sandy clay loam' WHEN soil.clay >= 27 AND soil.sand > 20 THEN 'clay loam' WHEN soil.clay >= 27 THEN 'silty clay loam' WHEN soil.silt >= 80 AND soil.clay < 12 THEN 'silt' WHEN soil.silt >= 50 THEN 'silt loam' WHEN soil.clay >= 7 AND soil.sand <= 52 THEN 'loam' ELSE 'sandy loam' END, invoke(lambda soil: struct_pack(
    sand := exact(100 * share_of_100(soil.given_sand, soil.given_silt, soil.given_clay) / soil.total),
    silt := exact(100 * share_of_100(soil.given_silt, soil.given_sand, soil.given_clay) / soil.total),
    clay := exact(100 * share_of_100(soil.given_clay, soil.given_sand, soil.given_silt) / soil.total)
), invoke(lambda soil: struct_pack(
    given_clay := soil.given_clay,
    given_sand := soil.given_sand,
    given_silt := soil.given_silt,
    total := if_within(coalesce(exact(soil.given_sand + soil.given_silt + soil.given_clay), 100), 95, 105)
), struct_pack(
    given_sand := as_number(sand),
    given_silt := as_number(silt),
    given_clay := as_number(clay)
))));

CREATE OR REPLACE MACRO bpr_texture(sand, silt, clay) AS
invoke(lambda soil: CASE WHEN soil.sand + soil.silt + soil.clay IS null THEN null WHEN soil.clay < 20 AND soil.sand >= 80 THEN 'sand' WHEN soil.clay < 20 THEN CASE WHEN soil.sand >= 50 THEN 'sandy loam' WHEN soil.silt >= 50 THEN 'silty loam' ELSE 'loam' END WHEN soil.clay < 30 THEN CASE WHEN soil.sand >= 50 THEN 'sandy clay loam' WHEN soil.silt >= 50 THEN 'silty clay loam' ELSE 'clay loam' END ELSE CASE WHEN soil.sand >= 50 THEN 'sandy clay' WHEN soil.silt >= 50 THEN 'silty clay' ELSE 'clay' END END, invoke(lambda soil: struct_pack(
    sand := exact(100 * share_of_100(soil.given_sand, soil.given_silt, soil.given_clay) / soil.total),
    silt := exact(100 * share_of_100(soil.given_silt, soil.given_sand, soil.given_clay) / soil.total),
    clay := exact(100 * share_of_100(soil.given_clay, soil.given_sand, soil.given_silt) / soil.total)
), invoke(lambda soil: struct_pack(
    given_clay := soil.given_clay,
    given_sand := soil.given_sand,
    given_silt := soil.given_silt,
    total := if_within(coalesce(exact(soil.given_sand + soil.given_silt + soil.given_clay), 100), 95, 105)
), struct_pack(
    given_sand := as_number(sand),
    given_silt := as_number(silt),
    given_clay := as_number(clay)
))));

CREATE OR REPLACE MACRO ka5_texture(sand, silt, clay) AS
invoke(lambda soil: CASE WHEN soil.sand + soil.silt + soil.clay IS null THEN null WHEN soil.clay < 5 AND soil.silt < 25 THEN CASE WHEN soil.silt < 10 THEN 'Ss' ELSE 'Su2' END WHEN soil.clay < 17 AND soil.silt < 10 THEN 'St2' WHEN soil.clay < 8 THEN CASE WHEN soil.silt < 25 THEN 'Sl2' WHEN soil.silt < 40 THEN 'Su3' WHEN soil.silt < 50 THEN 'Su4' WHEN soil.silt < 80 THEN 'Us' ELSE 'Uu' END WHEN soil.clay < 12 THEN CASE WHEN soil.silt < 40 THEN 'Sl3' WHEN soil.silt < 50 THEN 'Slu' WHEN soil.silt < 65 THEN 'Uls' ELSE 'Ut2' END WHEN soil.clay < 17 THEN CASE WHEN soil.silt < 40 THEN 'Sl4' WHEN soil.silt < 50 THEN 'Slu' WHEN soil.silt < 65 THEN 'Uls' ELSE 'Ut3' END WHEN soil.clay < 30 AND soil.silt >= 50 AND soil.silt < 65 THEN 'Lu' WHEN soil.clay < 25 THEN CASE WHEN soil.silt < 15 THEN 'St3' WHEN soil.silt < 30 THEN 'Ls4' WHEN soil.silt < 40 THEN 'Ls3' WHEN soil.silt < 50 THEN 'Ls2' ELSE 'Ut4' END WHEN soil.clay < 35 THEN CASE WHEN soil.silt < 15 THEN 'Ts4' WHEN soil.silt < 30 THEN 'Lts' WHEN soil.silt < 50 THEN 'Lt2' WHEN soil.silt < 65 THEN 'Tu3' ELSE 'Tu4' END WHEN soil.clay < 45 THEN CASE WHEN soil.silt < 15 THEN 'Ts3' WHEN soil.silt < 30 THEN 'Lts' WHEN soil.silt < 50 THEN 'Lt3' ELSE 'Tu3' END WHEN soil.clay < 65 THEN CASE WHEN soil.silt < 15 THEN 'Ts2' WHEN soil.silt < 30 THEN 'Tl' ELSE 'Tu2' END ELSE 'Tt' END, invoke(lambda soil: struct_pack(
    sand := exact(100 * share_of_100(soil.given_sand, soil.given_silt, soil.given_clay) / soil.total),
    silt := exact(100 * share_of_100(soil.given_silt, soil.given_sand, soil.given_clay) / soil.total),
    clay := exact(100 * share_of_100(soil.given_clay, soil.given_sand, soil.given_silt) / soil.total)
), invoke(lambda soil: struct_pack(
    given_clay := soil.given_clay,
    given_sand := soil.given_sand,
    given_silt := soil.given_silt,
    total := if_within(coalesce(exact(soil.given_sand + soil.given_silt + soil.given_clay), 100), 95, 105)
), struct_pack(
    given_sand := as_number(sand),
    given_silt := as_number(silt),
    given_clay := as_number(clay)
))));

CREATE OR REPLACE MACRO uk_texture(sand, silt, clay) AS
invoke(lambda soil: CASE WHEN soil.sand + soil.silt + soil.clay IS null THEN null WHEN soil.clay > 35 THEN CASE WHEN soil.sand > 45 THEN 'sandy clay' WHEN soil.silt > 45 THEN 'silty clay' ELSE 'clay' END WHEN soil.clay > 30 AND soil.silt < 20 THEN 'sandy clay' WHEN soil.clay >= 18 THEN CASE WHEN soil.sand > 50 THEN 'sandy clay loam' WHEN soil.sand < 20 THEN 'silty clay loam' ELSE 'clay loam' END WHEN exact(soil.silt + 1.5 * soil.clay) < 15 THEN 'sand' WHEN exact(soil.silt + 2 * soil.clay) < 30 THEN 'loamy sand' ELSE CASE WHEN soil.sand > 50 THEN 'sandy loam' WHEN soil.sand < 20 THEN 'silt loam' ELSE 'sandy silt loam' END END, invoke(lambda soil: struct_pack(
    sand := exact(100 * share_of_100(soil.given_sand, soil.given_silt, soil.given_clay) / soil.total),
    silt := exact(100 * share_of_100(soil.given_silt, soil.given_sand, soil.given_clay) / soil.total),
    clay := exact(100 * share_of_100(soil.given_clay, soil.given_sand, soil.given_silt) / soil.total)
), invoke(lambda soil: struct_pack(
    given_clay := soil.given_clay,
    given_sand := soil.given_sand,
    given_silt := soil.given_silt,
    total := if_within(coalesce(exact(soil.given_sand + soil.given_silt + soil.given_clay), 100), 95, 105)
), struct_pack(
    given_sand := as_number(sand),
    given_silt := as_number(silt),
    given_clay := as_number(clay)
))));

CREATE OR REPLACE MACRO hypres_texture(sand, silt, clay) AS
invoke(lambda soil: CASE WHEN soil.sand + soil.silt + soil.clay IS null THEN null WHEN soil.clay >= 60 THEN 'very fine' WHEN soil.clay >= 35 THEN 'fine' WHEN soil.sand < 15 THEN 'medium fine' WHEN soil.clay < 18 AND soil.sand > 65 THEN 'coarse' ELSE 'medium' END, invoke(lambda soil: struct_pack(
    sand := exact(100 * share_of_100(soil.given_sand, soil.given_silt, soil.given_clay) / soil.total),
    silt := exact(100 * share_of_100(soil.given_silt, soil.given_sand, soil.given_clay) / soil.total),
    clay := exact(100 * share_of_100(soil.given_clay, soil.given_sand, soil.given_silt) / soil.total)
), invoke(lambda soil: struct_pack(
    given_clay := soil.given_clay,
    given_sand := soil.given_sand,
    given_silt := soil.given_silt,
    total := if_within(coalesce(exact(soil.given_sand + soil.given_silt + soil.given_clay), 100), 95, 105)
), struct_pack(
    given_sand := as_number(sand),
    given_silt := as_number(silt),
    given_clay := as_number(clay)
))));

CREATE OR REPLACE MACRO usda_at(sand, silt, clay) AS CASE WHEN sand + silt + clay IS null THEN null WHEN exact(silt + 1.5 * clay) < 15 THEN 'sand' WHEN exact(silt + 2 * clay) < 30 THEN 'loamy sand' WHEN clay >= 35 AND sand > 45 THEN 'sandy clay' WHEN clay >= 40 AND silt >= 40 THEN 'silty clay' WHEN clay >= 40 THEN 'clay' WHEN clay >= 20 AND silt < 28 AND sand > 45 THEN 'sandy clay loam' WHEN clay >= 27 AND sand > 20 THEN 'clay loam' WHEN clay >= 27 THEN 'silty clay loam' WHEN silt >= 80 AND clay < 12 THEN 'silt' WHEN silt >= 50 THEN 'silt loam' WHEN clay >= 7 AND sand <= 52 THEN 'loam' ELSE 'sandy loam' END;
CREATE OR REPLACE MACRO bpr_at(sand, silt, clay) AS CASE WHEN sand + silt + clay IS null THEN null WHEN clay < 20 AND sand >= 80 THEN 'sand' WHEN clay < 20 THEN CASE WHEN sand >= 50 THEN 'sandy loam' WHEN silt >= 50 THEN 'silty loam' ELSE 'loam' END WHEN clay < 30 THEN CASE WHEN sand >= 50 THEN 'sandy clay loam' WHEN silt >= 50 THEN 'silty clay loam' ELSE 'clay loam' END ELSE CASE WHEN sand >= 50 THEN 'sandy clay' WHEN silt >= 50 THEN 'silty clay' ELSE 'clay' END END;
CREATE OR REPLACE MACRO ka5_at(sand, silt, clay) AS CASE WHEN sand + silt + clay IS null THEN null WHEN clay < 5 AND silt < 25 THEN CASE WHEN silt < 10 THEN 'Ss' ELSE 'Su2' END WHEN clay < 17 AND silt < 10 THEN 'St2' WHEN clay < 8 THEN CASE WHEN silt < 25 THEN 'Sl2' WHEN silt < 40 THEN 'Su3' WHEN silt < 50 THEN 'Su4' WHEN silt < 80 THEN 'Us' ELSE 'Uu' END WHEN clay < 12 THEN CASE WHEN silt < 40 THEN 'Sl3' WHEN silt < 50 THEN 'Slu' WHEN silt < 65 THEN 'Uls' ELSE 'Ut2' END WHEN clay < 17 THEN CASE WHEN silt < 40 THEN 'Sl4' WHEN silt < 50 THEN 'Slu' WHEN silt < 65 THEN 'Uls' ELSE 'Ut3' END WHEN clay < 30 AND silt >= 50 AND silt < 65 THEN 'Lu' WHEN clay < 25 THEN CASE WHEN silt < 15 THEN 'St3' WHEN silt < 30 THEN 'Ls4' WHEN silt < 40 THEN 'Ls3' WHEN silt < 50 THEN 'Ls2' ELSE 'Ut4' END WHEN clay < 35 THEN CASE WHEN silt < 15 THEN 'Ts4' WHEN silt < 30 THEN 'Lts' WHEN silt < 50 THEN 'Lt2' WHEN silt < 65 THEN 'Tu3' ELSE 'Tu4' END WHEN clay < 45 THEN CASE WHEN silt < 15 THEN 'Ts3' WHEN silt < 30 THEN 'Lts' WHEN silt < 50 THEN 'Lt3' ELSE 'Tu3' END WHEN clay < 65 THEN CASE WHEN silt < 15 THEN 'Ts2' WHEN silt < 30 THEN 'Tl' ELSE 'Tu2' END ELSE 'Tt' END;
CREATE OR REPLACE MACRO uk_at(sand, silt, clay) AS CASE WHEN sand + silt + clay IS null THEN null WHEN clay > 35 THEN CASE WHEN sand > 45 THEN 'sandy clay' WHEN silt > 45 THEN 'silty clay' ELSE 'clay' END WHEN clay > 30 AND silt < 20 THEN 'sandy clay' WHEN clay >= 18 THEN CASE WHEN sand > 50 THEN 'sandy clay loam' WHEN sand < 20 THEN 'silty clay loam' ELSE 'clay loam' END WHEN exact(silt + 1.5 * clay) < 15 THEN 'sand' WHEN exact(silt + 2 * clay) < 30 THEN 'loamy sand' ELSE CASE WHEN sand > 50 THEN 'sandy loam' WHEN sand < 20 THEN 'silt loam' ELSE 'sandy silt loam' END END;
CREATE OR REPLACE MACRO hypres_at(sand, silt, clay) AS CASE WHEN sand + silt + clay IS null THEN null WHEN clay >= 60 THEN 'very fine' WHEN clay >= 35 THEN 'fine' WHEN sand < 15 THEN 'medium fine' WHEN clay < 18 AND sand > 65 THEN 'coarse' ELSE 'medium' END;
CREATE OR REPLACE MACRO triangle_cuts(triangle) AS CASE lower(triangle) WHEN 'usda' THEN [0.05, 0.002] WHEN 'bpr' THEN [0.05, 0.005] WHEN 'ka5' THEN [0.063, 0.002] WHEN 'uk' THEN [0.06, 0.002] WHEN 'hypres' THEN [0.05, 0.002] ELSE error('There is no such triangle. The triangles are usda, bpr, ka5, uk, hypres.') END::DOUBLE[];
CREATE OR REPLACE MACRO texture_at(triangle, sand, silt, clay) AS CASE lower(triangle) WHEN 'usda' THEN usda_at(sand, silt, clay) WHEN 'bpr' THEN bpr_at(sand, silt, clay) WHEN 'ka5' THEN ka5_at(sand, silt, clay) WHEN 'uk' THEN uk_at(sand, silt, clay) WHEN 'hypres' THEN hypres_at(sand, silt, clay) END;
-- The descriptive classes. Each CASE ends on a test, so that an unknown stays unknown.

CREATE OR REPLACE MACRO plasticity_class(pi) AS CASE
    WHEN pi = 0 THEN 'non-plastic'
    WHEN pi < 7 THEN 'low'
    WHEN pi <= 17 THEN 'medium'
    WHEN pi > 17 THEN 'high'
END;

CREATE OR REPLACE MACRO consistency_state(liquidity_index) AS CASE
    WHEN liquidity_index < 0 THEN 'semi-solid or solid'
    WHEN liquidity_index <= 1 THEN 'plastic'
    WHEN liquidity_index > 1 THEN 'liquid'
END;

CREATE OR REPLACE MACRO consistency_class(consistency_index) AS CASE
    WHEN consistency_index < 0.25 THEN 'very soft'
    WHEN consistency_index < 0.5 THEN 'soft'
    WHEN consistency_index < 0.75 THEN 'firm'
    WHEN consistency_index < 1 THEN 'stiff'
    WHEN consistency_index >= 1 THEN 'very stiff'
END;

CREATE OR REPLACE MACRO activity_class(activity) AS CASE
    WHEN activity < 0.75 THEN 'inactive'
    WHEN activity <= 1.25 THEN 'normal'
    WHEN activity > 1.25 THEN 'active'
END;

CREATE OR REPLACE MACRO sensitivity_class(sensitivity) AS CASE
    WHEN sensitivity <= 1 THEN 'insensitive'
    WHEN sensitivity <= 2 THEN 'little sensitive'
    WHEN sensitivity <= 4 THEN 'normal'
    WHEN sensitivity <= 8 THEN 'sensitive'
    WHEN sensitivity <= 16 THEN 'extra sensitive'
    WHEN sensitivity > 16 THEN 'quick'
END;

CREATE OR REPLACE MACRO shrinkage_quality(degree_of_shrinkage) AS CASE
    WHEN degree_of_shrinkage < 5 THEN 'good'
    WHEN degree_of_shrinkage < 10 THEN 'medium good'
    WHEN degree_of_shrinkage <= 15 THEN 'poor'
    WHEN degree_of_shrinkage > 15 THEN 'very poor'
END;

CREATE OR REPLACE MACRO is_friable(toughness_index) AS toughness_index < 1;

-- IS 1498 Table 8: the highest degree that any known indicator gives. `shrinkage_range` is LL - SL.
-- Ours: a soil of low PI that is not seen to swell is low, as a silt can have a high LL.
CREATE OR REPLACE MACRO expansion_degree(ll, pi, shrinkage_range, free_swell) AS CASE
    WHEN pi < 12 AND coalesce(free_swell < 50, true) THEN 'low'
    WHEN ll >= 70 OR pi > 32 OR shrinkage_range > 60 OR free_swell > 200 THEN 'very high'
    WHEN ll >= 50 OR pi >= 23 OR shrinkage_range >= 30 OR free_swell >= 100 THEN 'high'
    WHEN ll >= 35 OR pi >= 12 OR shrinkage_range >= 15 OR free_swell >= 50 THEN 'medium'
    WHEN coalesce(ll, pi, shrinkage_range, free_swell) IS NOT null THEN 'low'
END;

CREATE OR REPLACE MACRO expansion_severity(degree) AS CASE degree
    WHEN 'low' THEN 'non-critical'
    WHEN 'medium' THEN 'marginal'
    WHEN 'high' THEN 'critical'
    WHEN 'very high' THEN 'severe'
END;

CREATE OR REPLACE MACRO bs5930_symbol(ll, pi) AS CASE
    WHEN exact(pi) > 0 THEN if(NOT is_below_a_line(ll, pi), 'C', 'M') || CASE
        WHEN ll < 35 THEN 'L'
        WHEN ll < 50 THEN 'I'
        WHEN ll < 70 THEN 'H'
        WHEN ll < 90 THEN 'V'
        WHEN ll >= 90 THEN 'E'
    END
END;

CREATE OR REPLACE MACRO grading_shape(has_gap, is_well_graded, cu) AS CASE
    WHEN has_gap THEN 'gap-graded'
    WHEN is_well_graded THEN 'well-graded'
    WHEN cu < 4 THEN 'uniform'
    WHEN cu >= 4 AND NOT is_well_graded THEN 'poorly graded'
END;

-- IS 1498 Table 5: roads and airfields. Guidance only (clause 3.8). The three ratings are for ground free of frost.
-- Densities are for heavy compaction. A NULL lower bound means "or less".
CREATE OR REPLACE VIEW is1498_roads AS
SELECT
    unnest(basic_groups) AS is1498_group,
    subdivision::VARCHAR AS is1498_subdivision,
    ratings[1] AS subgrade_value,
    ratings[2] AS subbase_value,
    ratings[3] AS base_value,
    frost_action,
    compressibility_and_expansion,
    drainage,
    plant AS road_compaction_plant,
    density[1]::DOUBLE AS heavy_dry_density_min_g_cm3,
    density[2]::DOUBLE AS heavy_dry_density_max_g_cm3,
    cbr[1]::DOUBLE AS cbr_min,
    cbr[2]::DOUBLE AS cbr_max,
    modulus[1]::DOUBLE AS subgrade_modulus_min_kg_cm3,
    modulus[2]::DOUBLE AS subgrade_modulus_max_kg_cm3
FROM (
    VALUES
    (['GW'], null, ['excellent', 'excellent', 'good'], 'none to very slight', 'almost none', 'excellent',
        'crawler, tyred or steel roller', [2.00, 2.24], [40, 80], [8.3, 13.84]),
    (['GP'], null, ['good to excellent', 'good', 'fair to good'], 'none to very slight', 'almost none', 'excellent',
        'crawler, tyred or steel roller', [1.76, 2.24], [30, 60], [8.3, 13.84]),
    (['GM'], 'd', ['good to excellent', 'good', 'fair to good'], 'slight to medium', 'very slight', 'fair to poor',
        'tyred or sheepsfoot roller; watch the moisture', [2.00, 2.32], [40, 60], [8.3, 13.84]),
    (['GM'], 'u', ['good', 'fair', 'poor to unsuitable'], 'slight to medium', 'slight', 'poor to nearly impervious',
        'tyred or sheepsfoot roller', [1.84, 2.16], [20, 30], [5.53, 8.3]),
    (['GC'], null, ['good', 'fair', 'poor to unsuitable'], 'slight to medium', 'slight', 'poor to nearly impervious',
        'tyred or sheepsfoot roller', [2.08, 2.32], [20, 40], [5.53, 8.3]),
    (['SW'], null, ['good', 'fair to good', 'poor'], 'none to very slight', 'almost none', 'excellent',
        'crawler or tyred roller', [1.76, 2.08], [20, 40], [5.53, 11.07]),
    (['SP'], null, ['fair to good', 'fair', 'poor to unsuitable'], 'none to very slight', 'almost none', 'excellent',
        'crawler or tyred roller', [1.68, 2.16], [10, 40], [4.15, 11.07]),
    (['SM'], 'd', ['fair to good', 'fair to good', 'poor'], 'slight to high', 'very slight', 'fair to poor',
        'tyred or sheepsfoot roller; watch the moisture', [1.92, 2.16], [15, 40], [4.15, 11.07]),
    (['SM'], 'u', ['fair', 'poor to fair', 'unsuitable'], 'slight to high', 'slight to medium',
        'poor to nearly impervious', 'tyred or sheepsfoot roller', [1.60, 2.08], [10, 20], [2.77, 8.3]),
    (['SC'], null, ['poor to fair', 'poor', 'unsuitable'], 'slight to high', 'slight to medium',
        'poor to nearly impervious', 'tyred or sheepsfoot roller', [1.60, 2.16], [5, 20], [2.77, 8.3]),
    (['ML', 'MI'], null, ['poor to fair', 'unsuitable', 'unsuitable'], 'medium to very high', 'slight to medium',
        'fair to poor', 'tyred or sheepsfoot roller; watch the moisture', [1.44, 2.08], [null, 15], [2.77, 5.53]),
    (['CL', 'CI'], null, ['poor to fair', 'unsuitable', 'unsuitable'], 'medium to high', 'medium', 'nearly impervious',
        'tyred or sheepsfoot roller', [1.44, 2.08], [null, 15], [1.38, 4.15]),
    (['OL', 'OI'], null, ['poor', 'unsuitable', 'unsuitable'], 'medium to high', 'medium to high', 'poor',
        'tyred or sheepsfoot roller', [1.44, 1.68], [null, 5], [1.38, 2.77]),
    (['MH'], null, ['poor', 'unsuitable', 'unsuitable'], 'medium to very high', 'high', 'fair to poor',
        'sheepsfoot or tyred roller', [1.28, 1.68], [null, 10], [1.38, 2.77]),
    (['CH'], null, ['poor to fair', 'unsuitable', 'unsuitable'], 'medium', 'high', 'nearly impervious',
        'sheepsfoot or tyred roller', [1.44, 1.84], [null, 15], [1.38, 4.15]),
    (['OH'], null, ['poor to very poor', 'unsuitable', 'unsuitable'], 'medium', 'high', 'nearly impervious',
        'sheepsfoot or tyred roller', [1.28, 1.76], [null, 5], [0.69, 2.77]),
    (['Pt'], null, ['unsuitable', 'unsuitable', 'unsuitable'], 'slight', 'very high', 'fair to poor',
        'cannot be compacted', null, null, null)
) AS table_5 (
    basic_groups, subdivision, ratings, frost_action, compressibility_and_expansion, drainage, plant,
    density, cbr, modulus
);

-- IS 1498 Table 6: embankments and foundations. Guidance only (clause 3.8).
-- Densities are for light compaction. A NULL upper bound means "or more".
CREATE OR REPLACE VIEW is1498_embankments AS
SELECT
    unnest(basic_groups) AS is1498_group,
    embankment_use,
    suits_impervious_core,
    permeability[1]::DOUBLE AS permeability_min_cm_s,
    permeability[2]::DOUBLE AS permeability_max_cm_s,
    embankment_compaction,
    density[1]::DOUBLE AS light_dry_density_min_g_cm3,
    density[2]::DOUBLE AS light_dry_density_max_g_cm3,
    foundation_value,
    seepage_control
FROM (
    VALUES
    (['GW'], 'very stable: free-draining shells', false, [1e-2, null],
        'good: tractor, tyred or steel roller', [2.00, 2.16], 'good', 'positive cut-off'),
    (['GP'], 'reasonably stable: free-draining shells', false, [1e-2, null],
        'good: tractor, tyred or steel roller', [1.84, 2.00], 'good', 'positive cut-off'),
    (['GM'], 'reasonably stable: cores or blankets, less so shells', true, [1e-6, 1e-3],
        'good if closely controlled: tyred or sheepsfoot roller', [1.92, 2.16], 'good', 'toe trench, or none'),
    (['GC'], 'fairly stable: cores', true, [1e-8, 1e-6],
        'fair: tyred or sheepsfoot roller', [1.84, 2.08], 'good', 'none'),
    (['SW'], 'very stable: free-draining zones with protected slopes', false, [1e-3, null],
        'good: tractor', [1.76, 2.08], 'good', 'blanket upstream, with a toe drain or wells'),
    (['SP'], 'reasonably stable: dikes with gentle slopes', false, [1e-3, null],
        'good: tractor', [1.60, 1.92], 'good to poor, by density', 'blanket upstream, with a toe drain or wells'),
    (['SM'], 'fairly stable: dike cores, less so shells', true, [1e-6, 1e-3],
        'good if closely controlled: tyred or sheepsfoot roller', [1.76, 2.00], 'good to poor, by density',
        'blanket upstream, with a toe drain or wells'),
    (['SC'], 'fairly stable: cores of flood works', true, [1e-8, 1e-6],
        'fair: sheepsfoot or tyred roller', [1.68, 2.00], 'good to poor', 'none'),
    (['ML', 'MI'], 'poor stability: usable under close control', false, [1e-6, 1e-3],
        'good to poor, and must be closely controlled: tyred or sheepsfoot roller', [1.52, 1.92],
        'very poor: may liquefy', 'toe trench, or none'),
    (['CL', 'CI'], 'stable: cores and blankets', true, [1e-8, 1e-6],
        'fair to good: sheepsfoot or tyred roller', [1.52, 1.92], 'good to poor', 'none'),
    (['OL', 'OI'], 'unsuitable', false, [1e-6, 1e-4],
        'fair to poor: sheepsfoot roller', [1.28, 1.60], 'fair to poor: may settle too much', 'none'),
    (['MH'], 'poor stability: hydraulic-fill cores, not rolled fill', false, [1e-6, 1e-4],
        'poor to very poor: sheepsfoot roller', [1.12, 1.52], 'poor', 'none'),
    (['CH'], 'fair stability on gentle slopes: thin cores, blankets, dikes', true, [1e-8, 1e-6],
        'fair to poor: sheepsfoot roller', [1.20, 1.68], 'fair to poor', 'none'),
    (['OH'], 'unsuitable', false, [1e-8, 1e-6],
        'poor to very poor: sheepsfoot roller', [1.04, 1.60], 'very poor', 'none'),
    (['Pt'], 'unsuitable', false, null, 'cannot be compacted', null, 'dig it out', null)
) AS table_6 (
    basic_groups, embankment_use, suits_impervious_core, permeability, embankment_compaction, density,
    foundation_value, seepage_control
);

-- IS 1498 Table 7: canals, and the soil when compacted and saturated. Guidance only (clause 3.8). Rank 1 is the best.
CREATE OR REPLACE VIEW is1498_canals AS
SELECT
    unnest(basic_groups) AS is1498_group,
    * EXCLUDE (basic_groups)
FROM (
    VALUES
    (['GW'], 1, null, null, 'negligible', 'excellent', 'excellent'),
    (['GP'], 2, null, null, 'negligible', 'good', 'good'),
    (['GM'], 4, 4, null, 'negligible', 'good', 'good'),
    (['GC'], 3, 1, null, 'very low', 'good', 'good to fair'),
    (['SW'], 6, null, null, 'negligible', 'excellent', 'excellent'),
    (['SP'], 7, null, 'erosion rank holds only if gravelly', 'very low', 'fair', 'good'),
    (['SM'], 8, 5, 'erosion rank holds only if gravelly; a lining may erode', 'low', 'fair', 'good'),
    (['SC'], 5, 2, null, 'low', 'good', 'good to fair'),
    (['ML', 'MI'], null, 6, 'a lining may erode', 'medium', 'fair', 'fair'),
    (['CL', 'CI'], 9, 3, null, 'medium', 'good to fair', 'fair'),
    (['OL', 'OI'], null, 7, 'a lining may erode', 'medium', 'fair', 'poor'),
    (['MH'], null, null, null, 'high', 'poor', 'fair to poor'),
    (['CH'], 10, 8, 'a lining may swell and shrink', 'high', 'poor', 'poor'),
    (['OH'], null, null, null, 'high', 'poor', 'poor'),
    (['Pt'], null, null, null, null, null, null)
) AS table_7 (
    basic_groups, canal_erosion_rank, canal_lining_rank, canal_caution, compacted_compressibility, workability,
    compacted_shear_strength
);

CREATE SCHEMA IF NOT EXISTS workings;
CREATE OR REPLACE VIEW workings.sample_parts AS FROM read_parquet(['results/samples-ca8480262df93f4b94cd175d20fae96b.parquet', 'results/samples-3c3df543dbe63c15df5c866130a2e709.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW curves AS FROM read_parquet(['results/curves-e63f656930762d0da3b83b9a8d9d8ca7.parquet', 'results/curves-2842caacc61a7b8f2434fdc9e13430b0.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW findings AS FROM read_parquet(['results/findings-f0f986592add3cb70963422485ea5eb9.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW workings.audit_parts AS FROM read_parquet(['results/audit-3c9c564194647c251c7cdaf2ea45b016.parquet', 'results/audit-a4d52f48b5e1ae18b65cd32a9e91e7c0.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW sources AS FROM read_parquet(['results/sources-ea219d935598f926e34d0b81cac1c4ff.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW runs AS FROM read_parquet(['results/runs-afe3086017421abbc349a9e892406d8f.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW changes AS FROM read_parquet(['results/changes-125cb78acfd4b4300d7852d23e501e19.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW logged_strata AS FROM read_parquet(['results/logged_strata-343cd324fae2baabc081d8e78d2bc481.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW workings.sites AS FROM read_parquet(['results/sites-7f04eee33ab4c9a261c09274e5f7e456.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW workings.row_ranges AS FROM read_parquet(['results/row_ranges-c8c3ca6466b97fc2ef74b112a2f28616.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW workings.removed_samples AS FROM read_parquet(['results/removed_samples-5e61bf019b3d51e730c1a3ccb062e1ec.parquet'], union_by_name := true, hive_partitioning := false);
CREATE OR REPLACE VIEW workings.every_decision AS FROM read_parquet(['history/decisions-05a48ffecee4bc6e05e94c276c8f7efd.parquet'], union_by_name := true, hive_partitioning := false);
-- Of several decisions on one question, the last stands.
CREATE OR REPLACE TABLE workings.decisions AS
SELECT project, sample_id, system, recorded, computed, decision, note, reviewer, taken_at
FROM (SELECT *, row_number() OVER () AS place FROM workings.every_decision)
WHERE sample_id IS NOT null
QUALIFY place = max(place) OVER (PARTITION BY project, sample_id, system, recorded, computed);

DROP VIEW workings.every_decision;

-- A decision answers one question: this recorded class against this computed one. When either changes, it lapses.
CREATE OR REPLACE VIEW audit AS
WITH unrecorded AS (
    -- A reviewer may also decide on a sample that has no recorded class.
    SELECT project, sample_id, system, class AS computed, source_file, source_sheet, source_row
    FROM by_system('workings.sample_parts')
    SEMI JOIN (FROM workings.decisions WHERE recorded IS null AND decision IS NOT null)
        USING (project, sample_id, system)
    ANTI JOIN workings.audit_parts USING (project, sample_id, system)
),

questions AS (FROM workings.audit_parts UNION ALL BY NAME FROM unrecorded)

SELECT
    questions.project,
    questions.sample_id,
    questions.system,
    questions.recorded,
    questions.computed,
    verdict,
    cause,
    source_file,
    source_sheet,
    source_row,
    decisions.decision,
    decisions.note,
    CASE
        WHEN decisions.decision = 'recorded' THEN questions.recorded
        WHEN decisions.decision NOT IN ('computed', 'retest') THEN decisions.decision
        WHEN decisions.decision = 'computed' OR verdict = 'agrees' THEN questions.computed
    END AS accepted,
    decisions.reviewer,
    decisions.taken_at::TIMESTAMP AS decided_at
FROM questions
LEFT JOIN workings.decisions
    ON questions.project = decisions.project
    AND questions.sample_id = decisions.sample_id
    AND questions.system = decisions.system
    AND questions.recorded IS NOT DISTINCT FROM decisions.recorded
    AND questions.computed IS NOT DISTINCT FROM decisions.computed
WHERE questions.recorded IS NOT null OR decisions.decision IS NOT null;

    CREATE OR REPLACE TABLE workings.decided AS
    SELECT project, sample_id, map(list(system), list(if(decision = 'retest', null, accepted))) AS _decided
    FROM audit WHERE decision IS NOT null GROUP BY project, sample_id;
 CREATE OR REPLACE VIEW samples AS SELECT "project", "sample_id", "location_id", "depth_m", "latitude", "longitude", "easting_m", "northing_m", "crs", "base_depth_m", "ground_level_m", "chainage_m", "road_side", "sampled_on", "description", "status", if(map_contains(_decided, 'is1498'), _decided['is1498'], CASE WHEN coalesce(is1498_verdict, 'agrees') = 'agrees' THEN is1498_symbol END) AS is1498_final, if(map_contains(_decided, 'uscs'), _decided['uscs'], CASE WHEN coalesce(uscs_verdict, 'agrees') = 'agrees' THEN uscs_symbol END) AS uscs_final, if(map_contains(_decided, 'aashto'), _decided['aashto'], CASE WHEN coalesce(aashto_verdict, 'agrees') = 'agrees' THEN aashto_group END) AS aashto_final, if(map_contains(_decided, 'usda'), _decided['usda'], CASE WHEN coalesce(usda_verdict, 'agrees') = 'agrees' THEN usda_texture END) AS usda_final, "is1498_symbol", "is1498_group", "is1498_name", "uscs_symbol", "uscs_name", "aashto_symbol", "aashto_group", "aashto_group_index", "aashto_group_index_capped", "aashto_rating", "aashto_material", "usda_texture", "bpr_texture", "is1498_fines_symbol", "is1498_subdivision", "uscs_fines_symbol", "bs5930_symbol", "is1498_candidates", "uscs_candidates", "aashto_candidates", "missing_tests", "is1498_is_borderline", "uscs_is_borderline", "aashto_is_borderline", "recorded_is1498", "recorded_uscs", "recorded_aashto", "recorded_usda", "is1498_verdict", "uscs_verdict", "aashto_verdict", "usda_verdict", "oversize_pct", "gravel_pct", "sand_pct", "fines_pct", "silt_pct", "clay_pct", "coarse_gravel_pct", "fine_gravel_pct", "coarse_sand_pct", "medium_sand_pct", "fine_sand_pct", "coarse_silt_pct", "fine_silt_pct", "iso_gravel_pct", "iso_sand_pct", "iso_fines_pct", "usda_sand_pct", "usda_silt_pct", "usda_clay_pct", "p2_pct", "p425_pct", "gravel_min_pct", "gravel_max_pct", "fines_min_pct", "fines_max_pct", "d10_mm", "d30_mm", "d50_mm", "d60_mm", "cu", "cc", "grading_shape", "liquid_limit", "plastic_limit", "plasticity_index", "is_non_plastic", "plasticity_class", "liquid_limit_fitted", "plastic_limit_mean", "flow_index", "liquid_limit_oven_dried", "is_organic", "is_peat", "may_be_organic", "water_content_pct", "specific_gravity", "liquidity_index", "consistency_index", "consistency_state", "consistency_class", "toughness_index", "is_friable", "activity", "activity_class", "ucs_undisturbed_kpa", "ucs_remoulded_kpa", "sensitivity", "sensitivity_class", "shrinkage_limit", "shrinkage_ratio", "degree_of_shrinkage_pct", "volumetric_shrinkage_pct", "shrinkage_index", "shrinkage_range", "shrinkage_quality", "free_swell_pct", "expansion_degree", "expansion_severity", "may_be_black_cotton", "dry_strength", "dilatancy", "toughness", "particles_visible", "feel", "crumbling", "hand_plasticity", "shine", "acid_reaction", "field_symbols", "field_soil_type", "source_file", "source_sheet", * EXCLUDE ("project", "sample_id", "location_id", "depth_m", "latitude", "longitude", "easting_m", "northing_m", "crs", "base_depth_m", "ground_level_m", "chainage_m", "road_side", "sampled_on", "description", "status", "is1498_symbol", "is1498_group", "is1498_name", "uscs_symbol", "uscs_name", "aashto_symbol", "aashto_group", "aashto_group_index", "aashto_group_index_capped", "aashto_rating", "aashto_material", "usda_texture", "bpr_texture", "is1498_fines_symbol", "is1498_subdivision", "uscs_fines_symbol", "bs5930_symbol", "is1498_candidates", "uscs_candidates", "aashto_candidates", "missing_tests", "is1498_is_borderline", "uscs_is_borderline", "aashto_is_borderline", "recorded_is1498", "recorded_uscs", "recorded_aashto", "recorded_usda", "is1498_verdict", "uscs_verdict", "aashto_verdict", "usda_verdict", "oversize_pct", "gravel_pct", "sand_pct", "fines_pct", "silt_pct", "clay_pct", "coarse_gravel_pct", "fine_gravel_pct", "coarse_sand_pct", "medium_sand_pct", "fine_sand_pct", "coarse_silt_pct", "fine_silt_pct", "iso_gravel_pct", "iso_sand_pct", "iso_fines_pct", "usda_sand_pct", "usda_silt_pct", "usda_clay_pct", "p2_pct", "p425_pct", "gravel_min_pct", "gravel_max_pct", "fines_min_pct", "fines_max_pct", "d10_mm", "d30_mm", "d50_mm", "d60_mm", "cu", "cc", "grading_shape", "liquid_limit", "plastic_limit", "plasticity_index", "is_non_plastic", "plasticity_class", "liquid_limit_fitted", "plastic_limit_mean", "flow_index", "liquid_limit_oven_dried", "is_organic", "is_peat", "may_be_organic", "water_content_pct", "specific_gravity", "liquidity_index", "consistency_index", "consistency_state", "consistency_class", "toughness_index", "is_friable", "activity", "activity_class", "ucs_undisturbed_kpa", "ucs_remoulded_kpa", "sensitivity", "sensitivity_class", "shrinkage_limit", "shrinkage_ratio", "degree_of_shrinkage_pct", "volumetric_shrinkage_pct", "shrinkage_index", "shrinkage_range", "shrinkage_quality", "free_swell_pct", "expansion_degree", "expansion_severity", "may_be_black_cotton", "dry_strength", "dilatancy", "toughness", "particles_visible", "feel", "crumbling", "hand_plasticity", "shine", "acid_reaction", "field_symbols", "field_soil_type", "source_file", "source_sheet", _row, _decided) FROM 
    (SELECT *, row_number() OVER () AS _row FROM workings.sample_parts)
    LEFT JOIN workings.decided USING (project, sample_id) ORDER BY _row
;-- A sample names its own first row. The store keeps only the other rows, as ranges.
CREATE OR REPLACE VIEW source_rows AS
SELECT source_file, source_sheet, source_row, project, sample_id
FROM samples
UNION ALL
SELECT source_file, source_sheet, unnest(generate_series(first_row, last_row)) AS source_row, project, sample_id
FROM workings.row_ranges;

CREATE OR REPLACE MACRO store_interpolation() AS 'log';
-- The percent of the whole sample that passes a size, read off its curve as a run reads it. NULL where that is open.
-- `least` and `most` are what the points on either side allow.
CREATE OR REPLACE MACRO passing_range(size_mm) AS TABLE
WITH asked AS (
    SELECT CASE size_mm WHEN 0.074 THEN 0.075 WHEN 0.42 THEN 0.425 WHEN 4.76 THEN 4.75 ELSE size_mm END::DOUBLE AS size
),

-- The nearest point that is no finer is (d1, p1), and the nearest finer one is (d0, p0).
segments AS (
    SELECT
        project, sample_id, size,
        min(d) FILTER (is_used AND d >= size) AS d1,
        arg_min(passing_pct, d) FILTER (is_used AND d >= size) AS p1,
        max(d) FILTER (is_used AND d < size) AS d0,
        arg_max(passing_pct, d) FILTER (is_used AND d < size) AS p0,
        (min(d) FILTER (NOT is_used AND d >= size) < d1 OR max(d) FILTER (NOT is_used AND d < size) > d0) IS true
            AS spans_a_fault
    FROM (SELECT *, curves.size_mm AS d FROM curves)
    CROSS JOIN asked
    WHERE size > 0
    GROUP BY project, sample_id, size
)

SELECT project, sample_id, CASE
    WHEN d1 = size OR (size = 75 AND d1 <= 80) OR p1 = coalesce(p0, 0) THEN p1
    WHEN p0 = 100 THEN 100
    -- Points that are far apart only bound what lies between, unless one is near.
    WHEN spans_a_fault OR (exact(d1 / d0) > 15 AND exact(least(d1 / size, size / d0)) > 1.3) THEN null
    WHEN store_interpolation() = 'linear' THEN exact(p0 + (p1 - p0) * (size - d0) / (d1 - d0))
    ELSE exact(p0 + (p1 - p0) * ln(size / d0) / ln(d1 / d0))
END AS passing_pct,
coalesce(passing_pct, p0, if(p1 IS null, null, 0)) AS least,
coalesce(passing_pct, p1, if(p0 IS null, null, 100)) AS most
FROM samples
LEFT JOIN segments USING (project, sample_id);

CREATE OR REPLACE MACRO passing_at(size_mm) AS TABLE SELECT project, sample_id, passing_pct FROM passing_range(size_mm);

-- Sand, silt and clay at a triangle's own cuts, as shares of the part under 2 mm, and its texture.
-- A survey that gives only USDA's shares has no curve. Its silt is then carried from 0.05 mm to a cut just above.
CREATE OR REPLACE MACRO textures(triangle) AS TABLE
WITH cuts AS (SELECT triangle_cuts(triangle)[1] AS silt_mm, triangle_cuts(triangle)[2] AS clay_mm),

from_curve AS (
    SELECT
        project,
        sample_id,
        100 * silt.passing_pct / nullif(earth.passing_pct, 0) AS curve_fines,
        100 * clay.passing_pct / nullif(earth.passing_pct, 0) AS curve_clay
    FROM passing_at(2) AS earth
    INNER JOIN passing_at(triangle_cuts(triangle)[1]) AS silt USING (project, sample_id)
    INNER JOIN passing_at(triangle_cuts(triangle)[2]) AS clay USING (project, sample_id)
),

shares AS (
    SELECT
        project, sample_id, usda_texture, bpr_texture,
        if(store_interpolation() = 'linear', (silt_mm - 0.05) / 1.95, ln(silt_mm / 0.05) / ln(40)) AS sand_turned_silt,
        clay_mm = 0.002 AND usda_sand_pct + usda_clay_pct IS NOT null
        AND (silt_mm = 0.05 OR curve_fines + curve_clay IS null) AS takes_usda_shares,
        exact(if(takes_usda_shares, usda_sand_pct * (1 - sand_turned_silt), 100 - curve_fines)) AS sand_pct,
        exact(if(takes_usda_shares, usda_clay_pct, curve_clay)) AS clay_pct,
        exact(100 - sand_pct - clay_pct) AS silt_pct
    FROM (SELECT project, sample_id, usda_sand_pct, usda_clay_pct, usda_texture, bpr_texture FROM samples)
    LEFT JOIN from_curve USING (project, sample_id)
    CROSS JOIN cuts
)

-- A run also gives its two textures where the tests only bound the shares.
SELECT project, sample_id, sand_pct, silt_pct, clay_pct, CASE lower(triangle)
    WHEN 'usda' THEN usda_texture
    WHEN 'bpr' THEN bpr_texture
    ELSE texture_at(triangle, sand_pct, silt_pct, clay_pct)
END AS texture
FROM shares;

-- The ground that each sample stands for, and means and thicknesses over it. docs/ground.md gives the rules.

-- `layers` has project, sample_id, location_id, depth_m, base_depth_m and a `value` that is carried through.
CREATE OR REPLACE MACRO intervals_of(layers) AS TABLE
-- A stratum that lies within another is a remark on it, and one that overlaps another starts at that one's base.
WITH trimmed AS (
    SELECT project, location_id, base_m AS stratum_base, greatest(top_m, max(base_m) OVER (
        PARTITION BY project, location_id ORDER BY top_m, base_m DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )) AS stratum_top
    FROM logged_strata
    WHERE base_m > top_m
),

placed AS (
    SELECT
        *,
        coalesce(base_depth_m, depth_m) AS own_end,
        -- How deep the samples above this one reach.
        coalesce(max(own_end) OVER (
            PARTITION BY project, location_id ORDER BY depth_m, own_end ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ), -1e9) AS reached
    FROM query_table(layers)
    WHERE location_id IS NOT null AND depth_m IS NOT null
),

in_strata AS (
    SELECT
        placed.*,
        if(depth_m < stratum_base, stratum_top, null) AS own_stratum,
        if(depth_m < stratum_base, stratum_base, null) AS stratum_end
    FROM placed
    ASOF LEFT JOIN (FROM trimmed WHERE stratum_base > stratum_top) AS strata
        ON placed.project = strata.project AND placed.location_id = strata.location_id AND depth_m >= stratum_top
),

-- For each sample of a stratum: where its neighbours there end and begin, and how deep those of higher strata reach.
neighbours AS (
    SELECT
        *,
        min(reached) OVER stratum AS covered_to,
        max(own_end) OVER (down GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS end_above,
        max(own_end) OVER stratum AS last_end
    FROM in_strata
    WINDOW
        stratum AS (PARTITION BY project, location_id, own_stratum),
        down AS (PARTITION BY project, location_id, own_stratum ORDER BY depth_m)
),

-- A gap lies between the end of some samples and the top of the next ones, and each side takes half of it.
gaps AS (
    SELECT DISTINCT project, location_id, own_stratum, end_above AS own_end, (end_above + depth_m) / 2 AS middle
    FROM neighbours
    WHERE end_above < depth_m
),

shared_out AS (
    SELECT
        *,
        CASE WHEN own_stratum IS null THEN depth_m
            ELSE least(depth_m, greatest(coalesce((end_above + depth_m) / 2, own_stratum), covered_to))
        END AS start,
        CASE WHEN own_stratum IS null THEN own_end
            ELSE greatest(own_end, coalesce(middle, if(own_end = last_end, stratum_end, own_end)))
        END AS stop
    FROM neighbours
    LEFT JOIN gaps USING (project, location_id, own_stratum, own_end)
),

-- Where a sample of a higher stratum reaches past this one's end, the rest of its share starts below that.
pieces AS (
    SELECT
        project, sample_id, location_id, value,
        unnest(if(own_end >= covered_to, [[start, stop]], [[start, own_end], [covered_to, stop]])) AS piece
    FROM shared_out
)

SELECT project, sample_id, location_id, round(piece[1], 6) AS top_m, round(piece[2], 6) AS base_m, value
FROM pieces
WHERE piece[2] > piece[1];

-- The thickness between two depths that each sample with a value counts for. Those that overlap share equally.
CREATE OR REPLACE MACRO thicknesses_of(name, from_m, to_m, among) AS TABLE
WITH valued AS (
    SELECT project, sample_id, location_id, depth_m, base_depth_m, COLUMNS([name]) AS value FROM query_table(among)
),

layers AS (FROM valued WHERE value IS NOT null),

clipped AS MATERIALIZED (
    SELECT project, location_id, value, greatest(top_m, from_m) AS top, least(base_m, to_m) AS base
    FROM intervals_of(layers)
    WHERE least(base_m, to_m) > greatest(top_m, from_m)
),

ends AS (
    SELECT project, location_id, depth, sum(step) AS step
    FROM (SELECT project, location_id, unnest([top, base]) AS depth, unnest([1, -1]) AS step FROM clipped)
    GROUP BY project, location_id, depth
),

-- From one end down to the next, the same number of samples share the ground.
slices AS (
    SELECT *, (depth - lag(depth) OVER down) / nullif(sum(step) OVER down - step, 0) AS share
    FROM ends
    WINDOW down AS (PARTITION BY project, location_id ORDER BY depth)
),

shares AS MATERIALIZED (
    SELECT
        project, location_id, depth,
        coalesce(sum(share) OVER (PARTITION BY project, location_id ORDER BY depth), 0) AS total
    FROM slices
)

SELECT clipped.project, clipped.location_id, value, at_base.total - at_top.total AS thickness
FROM clipped
INNER JOIN shares AS at_top
    ON clipped.project = at_top.project AND clipped.location_id = at_top.location_id AND top = at_top.depth
INNER JOIN shares AS at_base
    ON clipped.project = at_base.project AND clipped.location_id = at_base.location_id AND base = at_base.depth;

CREATE OR REPLACE MACRO depth_mean(name, from_m, to_m, among := 'samples') AS TABLE
SELECT
    project,
    location_id,
    round(sum(value * thickness) / sum(thickness), 9) AS mean,
    coalesce(round(sum(thickness) / (to_m - from_m), 9), 0) AS covered_share
FROM (SELECT DISTINCT project, location_id FROM query_table(among) WHERE location_id IS NOT null)
LEFT JOIN thicknesses_of(name, from_m, to_m, among) USING (project, location_id)
GROUP BY project, location_id
ORDER BY project, location_id;

CREATE OR REPLACE MACRO class_thickness(name, from_m, to_m, among := 'samples') AS TABLE
SELECT project, location_id, value AS class, round(sum(thickness), 9) AS thickness_m
FROM thicknesses_of(name, from_m, to_m, among)
GROUP BY project, location_id, value
ORDER BY project, location_id, value;

-- Guidance only (IS 1498 clause 3.8): design needs tests on the soil itself.
-- It is withheld from a soil that may be organic, since its group is that of an inorganic one.
CREATE OR REPLACE VIEW engineering_use AS
SELECT
    project,
    sample_id,
    location_id,
    depth_m,
    is1498_symbol,
    samples.is1498_group,
    samples.is1498_subdivision,
    is1498_roads.* EXCLUDE (is1498_group, is1498_subdivision),
    is1498_embankments.* EXCLUDE (is1498_group),
    is1498_canals.* EXCLUDE (is1498_group),
    may_be_black_cotton
FROM samples
LEFT JOIN is1498_roads
    ON if(may_be_organic, null, samples.is1498_group) = is1498_roads.is1498_group
    AND samples.is1498_subdivision IS NOT DISTINCT FROM is1498_roads.is1498_subdivision
LEFT JOIN is1498_embankments ON if(may_be_organic, null, samples.is1498_group) = is1498_embankments.is1498_group
LEFT JOIN is1498_canals ON if(may_be_organic, null, samples.is1498_group) = is1498_canals.is1498_group;

-- Each site of a site table, and each other location that a sample names. Such a location has the values that all its
-- samples agree on.
CREATE OR REPLACE VIEW sample_locations AS
WITH placed AS (
    SELECT project, location_id, latitude, longitude, easting_m, northing_m, crs, ground_level_m, chainage_m, road_side
    FROM samples
    WHERE location_id IS NOT null
),

of_samples AS (
    SELECT
        project,
        location_id,
        if(min(COLUMNS(* EXCLUDE (project, location_id))) = max(COLUMNS(* EXCLUDE (project, location_id))),
            min(COLUMNS(* EXCLUDE (project, location_id))), null)
    FROM placed
    GROUP BY project, location_id
)

SELECT
    project,
    location_id,
    coalesce(sites.latitude, of_samples.latitude) AS latitude,
    coalesce(sites.longitude, of_samples.longitude) AS longitude,
    coalesce(sites.easting_m, of_samples.easting_m) AS easting_m,
    coalesce(sites.northing_m, of_samples.northing_m) AS northing_m,
    coalesce(sites.crs, of_samples.crs) AS crs,
    coalesce(sites.ground_level_m, of_samples.ground_level_m) AS ground_level_m,
    coalesce(sites.chainage_m, of_samples.chainage_m) AS chainage_m,
    coalesce(sites.road_side, of_samples.road_side) AS road_side,
    sites.* EXCLUDE (
        project, location_id, latitude, longitude, easting_m, northing_m, crs, ground_level_m, chainage_m, road_side
    )
FROM workings.sites
FULL JOIN of_samples USING (project, location_id)
ORDER BY project, location_id;

CREATE OR REPLACE VIEW sample_intervals AS
WITH layers AS (SELECT project, sample_id, location_id, depth_m, base_depth_m, null AS value FROM samples)

SELECT * EXCLUDE (value) FROM intervals_of(layers) ORDER BY project, location_id, top_m, sample_id;

