-- The macros for an analyst's own table. Each tidies its arguments, works out the named conditions once, and hands them
-- to the very rule that a run calls. `pi = 0` is non-plastic, and NULL is unknown.

CREATE MACRO uscs_conditions(tidied) AS invoke(lambda soil: struct_pack(
    is_peat := soil.is_peat,
    is_organic := soil.is_organic,
    fines_under_5 := fines_under_5(soil.fines),
    fines_over_12 := fines_over_12(soil.fines),
    fines_at_least_50 := fines_at_least_50(soil.fines),
    gravel_over_sand := gravel_over_sand(soil.gravel, soil.sand),
    is_well_graded := uscs_is_well_graded(
        gravel_over_sand(soil.gravel, soil.sand),
        cu_at_least_4(soil.cu), cu_at_least_6(soil.cu), cc_from_1_to_3(soil.cc)
    ),
    fines_type := uscs_fines_type(pi_at_least_4(soil.pi), pi_over_7(soil.pi), on_or_above_a_line(soil.ll, soil.pi)),
    ll_at_least_50 := ll_at_least_50(charted_ll(soil.ll, soil.pi))
), tidied);

CREATE MACRO uscs_symbol_of(conditions) AS invoke(lambda met: uscs_symbol_rule(
    met.is_peat, met.is_organic, met.fines_under_5, met.fines_over_12, met.fines_at_least_50, met.gravel_over_sand,
    met.is_well_graded, met.fines_type, met.ll_at_least_50
), conditions);

CREATE MACRO uscs_symbol(gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false) AS uscs_symbol_of(
    uscs_conditions(
        tidy_soil(gravel, sand, fines, cu, cc, ll, pi, { 'is_organic': as_flag(organic), 'is_peat': as_flag(peat) })
    )
);

CREATE MACRO uscs_name_conditions(tidied) AS invoke(lambda named: invoke(lambda basic: struct_insert(
    basic,
    symbol := uscs_symbol_of(basic),
    gravel_at_least_15 := at_least_15(named.gravel),
    sand_at_least_15 := at_least_15(named.sand),
    coarse_at_least_15 := coarse_at_least_15(named.gravel, named.sand, named.fines),
    coarse_at_least_30 := coarse_at_least_30(named.gravel, named.sand, named.fines),
    has_cobbles := named.has_cobbles,
    has_boulders := named.has_boulders
), uscs_conditions(named)), tidied);

CREATE MACRO uscs_name(
    gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false, cobbles := false, boulders := false
) AS invoke(
    lambda met: uscs_name_rule(
        met.symbol, met.is_organic, met.fines_under_5, met.fines_over_12, met.fines_at_least_50, met.gravel_over_sand,
        met.gravel_at_least_15, met.sand_at_least_15, met.coarse_at_least_15, met.coarse_at_least_30, met.fines_type,
        met.has_cobbles, met.has_boulders
    ),
    uscs_name_conditions(tidy_soil(gravel, sand, fines, cu, cc, ll, pi, {
        'is_organic': as_flag(organic), 'is_peat': as_flag(peat),
        'has_cobbles': as_flag(cobbles), 'has_boulders': as_flag(boulders)
    }))
);

CREATE MACRO is1498_conditions(tidied) AS invoke(lambda soil: struct_pack(
    is_peat := soil.is_peat,
    is_organic := soil.is_organic,
    fines_under_5 := fines_under_5(soil.fines),
    fines_over_12 := fines_over_12(soil.fines),
    fines_at_least_50 := fines_at_least_50(soil.fines),
    fines_over_50 := fines_over_50(soil.fines),
    gravel_over_sand := gravel_over_sand(soil.gravel, soil.sand),
    gravel_at_least_sand := gravel_at_least_sand(soil.gravel, soil.sand),
    clean_gravel := is1498_clean_gravel(cu_over_4(soil.cu), cc_from_1_to_3(soil.cc)),
    clean_sand := is1498_clean_sand(cu_over_6(soil.cu), cc_from_1_to_3(soil.cc)),
    fines_type := is1498_fines_type(
        pi_at_least_4(soil.pi), pi_over_7(soil.pi),
        on_or_above_a_line(soil.ll, soil.pi), on_a_line(soil.ll, soil.pi, soil.tolerance)
    ),
    band := is1498_band(ll_at_least_35(charted_ll(soil.ll, soil.pi)), ll_over_50(soil.ll)),
    on_ll_35 := on_ll_35(soil.ll, soil.tolerance),
    on_ll_50 := on_ll_50(soil.ll, soil.tolerance)
), tidied);

CREATE MACRO is1498_symbol(
    gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false, tolerance := 0.5
) AS invoke(
    lambda met: is1498_symbol_rule(
        met.is_peat, met.is_organic, met.fines_under_5, met.fines_over_12, met.fines_at_least_50, met.fines_over_50,
        met.gravel_over_sand, met.gravel_at_least_sand, met.clean_gravel, met.clean_sand, met.fines_type, met.band,
        met.on_ll_35, met.on_ll_50
    ),
    is1498_conditions(tidy_soil(gravel, sand, fines, cu, cc, ll, pi, {
        'is_organic': as_flag(organic), 'is_peat': as_flag(peat), 'tolerance': as_number(tolerance)
    }))
);

-- An unknown sieve passes no less than the finer ones, and no more than the coarser.
CREATE MACRO p425_at_most_50_of(soil) AS
whole_passing_at_most_50(coalesce(soil.p425, soil.fines), coalesce(soil.p425, soil.p2));

CREATE MACRO aashto_conditions(tidied) AS invoke(lambda soil: struct_pack(
    is_peat := soil.is_peat,
    fits_a_1_a := fits_a_1_a(
        whole_passing_at_most_50(coalesce(soil.p2, soil.p425, soil.fines), soil.p2),
        whole_passing_at_most_30(coalesce(soil.p425, soil.fines), coalesce(soil.p425, soil.p2)),
        whole_fines_at_most_15(soil.fines), whole_pi_at_most_6(soil.pi)
    ),
    fits_a_1_b := fits_a_1_b(p425_at_most_50_of(soil), whole_fines_at_most_25(soil.fines), whole_pi_at_most_6(soil.pi)),
    fits_a_3 := fits_a_3(p425_at_most_50_of(soil), whole_fines_at_most_10(soil.fines), whole_pi_is_0(soil.pi)),
    whole_fines_at_most_35 := whole_fines_at_most_35(soil.fines),
    digit := aashto_digit(whole_pi_at_most_10(soil.pi), whole_ll_at_most_40(charted_ll(soil.ll, soil.pi), soil.pi)),
    whole_pi_at_most_ll_less_30 := whole_pi_at_most_ll_less_30(soil.ll, soil.pi)
), tidied);

CREATE MACRO aashto_group(p2, p425, fines, ll, pi, peat := false) AS invoke(
    lambda met: aashto_group_rule(
        met.is_peat, met.fits_a_1_a, met.fits_a_1_b, met.fits_a_3, met.whole_fines_at_most_35, met.digit,
        met.whole_pi_at_most_ll_less_30
    ),
    aashto_conditions(tidy_subgrade(p2, p425, fines, ll, pi, peat))
);

CREATE MACRO aashto_group_index(p2, p425, fines, ll, pi, peat := false) AS invoke(
    lambda soil: CASE WHEN NOT soil.is_peat
        THEN aashto_index_rule(whole(soil.fines), whole(charted_ll(soil.ll, soil.pi)), whole(soil.pi))
    END,
    tidy_subgrade(p2, p425, fines, ll, pi, peat)
);

CREATE MACRO aashto_group_index_capped(p2, p425, fines, ll, pi, peat := false) AS invoke(
    lambda soil: CASE WHEN NOT soil.is_peat
        THEN aashto_capped_index_rule(whole(soil.fines), whole(charted_ll(soil.ll, soil.pi)), whole(soil.pi))
    END,
    tidy_subgrade(p2, p425, fines, ll, pi, peat)
);

CREATE MACRO usda_texture(sand, silt, clay) AS
invoke(lambda soil: usda_texture_rule(soil.sand, soil.silt, soil.clay), tidy_shares(sand, silt, clay));

CREATE MACRO bpr_texture(sand, silt, clay) AS
invoke(lambda soil: bpr_texture_rule(soil.sand, soil.silt, soil.clay), tidy_shares(sand, silt, clay));
