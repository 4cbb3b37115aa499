-- The macros for an analyst's own table. They tidy their arguments, then call the very rules that a run calls.
-- `pi = 0` is non-plastic, and NULL is unknown. A value that cannot be right counts as unknown.

CREATE MACRO within(x, low, high) AS CASE WHEN x::DOUBLE BETWEEN low AND high THEN exact(x) END;

-- pandas writes NaN for a blank.
CREATE MACRO known(x) AS nullif(x::DOUBLE, 'NaN'::DOUBLE);

-- PI = LL is what `ll - pl` gives where a database writes PL 0 for a non-plastic soil. LL 0 is no LL.
CREATE MACRO tidy_pi(ll, pi) AS CASE
    WHEN ll < 0 OR (ll > 0 AND ll < 5) OR ll > 1000 OR pi <= -100 THEN null
    WHEN ll > 0 AND (exact(pi) <= 0 OR exact(pi) = exact(ll)) THEN 0
    WHEN ll > 0 THEN within(pi, 0, ll)
    ELSE within(pi, 0, 1000)
END;

-- `list_transform([x], lambda name: ...)[1]` gives x a name, so that DuckDB works it out once and not at each use.
CREATE MACRO tidy_values(gravel, sand, fines, p2, p425, ll, pi) AS list_transform(
    [struct_pack(
        gravel_pct := within(coalesce(gravel, 100 - sand - fines), 0, 100),
        sand_pct := within(coalesce(sand, 100 - gravel - fines), 0, 100),
        fines_pct := CASE
            WHEN abs(exact(gravel + sand + fines) - 100) > 5 OR exact(fines - least(p2, p425)) > 2 THEN null
            WHEN exact(p425 - p2) > 2 THEN null
            ELSE within(clamp(coalesce(fines, 100 - gravel - sand), null, least(p2, p425)), 0, 100)
        END,
        p2_pct := within(p2, 0, 100),
        p425_pct := within(clamp(p425, null, p2), 0, 100),
        given_ll := nullif(ll, 0),
        given_pi := pi
    )],
    lambda given_: struct_insert(
        given_,
        tidy_ll := within(given_.given_ll, 5, 1000),
        plasticity_index := if(
            is_taken_as_non_plastic(given_.fines_pct, given_.given_ll, given_.given_pi),
            0, tidy_pi(given_.given_ll, given_.given_pi)
        )
    )
)[1];

CREATE MACRO tidy_sample(gravel, sand, fines, p2, p425, ll, pi) AS list_transform(
    [[known(gravel), known(sand), known(fines), known(p2), known(p425), known(ll), known(pi)]],
    lambda known_: tidy_values(known_[1], known_[2], known_[3], known_[4], known_[5], known_[6], known_[7])
)[1];

CREATE MACRO sample_conditions(
    gravel, sand, fines, cu, cc, p2, p425, ll, pi,
    organic := false, peat := false, cobbles := false, boulders := false, tolerance := 0.5
) AS list_transform(
    [struct_pack(
        v := tidy_sample(gravel, sand, fines, p2, p425, ll, pi),
        uniformity := within(cu, 1, 1e7),
        curvature := within(cc, 1e-6, 1e7),
        flags := [organic, peat, cobbles, boulders]::BOOLEAN[],
        margin := tolerance::DOUBLE
    )],
    lambda tidy_: struct_pack(
        g := grading_conditions(
            tidy_.v.gravel_pct, tidy_.v.sand_pct, tidy_.v.fines_pct, tidy_.flags[3] IS true, tidy_.flags[4] IS true
        ),
        s := shape_conditions(
            tidy_.uniformity, tidy_.curvature,
            coalesce(tidy_.v.p2_pct, tidy_.v.p425_pct, tidy_.v.fines_pct, 0), coalesce(tidy_.v.p2_pct, 100),
            coalesce(tidy_.v.p425_pct, tidy_.v.fines_pct, 0), coalesce(tidy_.v.p425_pct, tidy_.v.p2_pct, 100)
        ),
        p := plasticity_conditions(
            charted_ll(tidy_.v.tidy_ll, tidy_.v.plasticity_index), tidy_.v.plasticity_index,
            tidy_.flags[1] IS true, tidy_.flags[2] IS true, tidy_.margin
        )
    )
)[1];

CREATE MACRO uscs_symbol(gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false) AS list_transform(
    [sample_conditions(gravel, sand, fines, cu, cc, null, null, ll, pi, organic := organic, peat := peat)],
    lambda met_: uscs_symbol_rule(met_.g, met_.s, met_.p)
)[1];

CREATE MACRO uscs_name(
    gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false, cobbles := false, boulders := false
) AS list_transform(
    list_transform(
        [sample_conditions(
            gravel, sand, fines, cu, cc, null, null, ll, pi,
            organic := organic, peat := peat, cobbles := cobbles, boulders := boulders
        )],
        lambda met_: struct_insert(met_, symbol := uscs_symbol_rule(met_.g, met_.s, met_.p))
    ),
    lambda classed_: uscs_name_rule(classed_.symbol, classed_.g, classed_.p)
)[1];

CREATE MACRO is1498_symbol(
    gravel, sand, fines, cu, cc, ll, pi, organic := false, peat := false, tolerance := 0.5
) AS list_transform(
    [sample_conditions(
        gravel, sand, fines, cu, cc, null, null, ll, pi, organic := organic, peat := peat, tolerance := tolerance
    )],
    lambda met_: is1498_symbol_rule(met_.g, met_.s, met_.p)
)[1];

CREATE MACRO aashto_group(p2, p425, fines, ll, pi, peat := false) AS list_transform(
    [sample_conditions(null, null, fines, null, null, p2, p425, ll, pi, peat := peat)],
    lambda met_: aashto_group_rule(met_.g, met_.s, met_.p)
)[1];

CREATE MACRO aashto_indices(p2, p425, fines, ll, pi, peat) AS list_transform(
    [if(peat, null, tidy_sample(null, null, fines, p2, p425, ll, pi))],
    lambda tidy_: aashto_both_indices(
        tidy_.fines_pct, charted_ll(tidy_.tidy_ll, tidy_.plasticity_index), tidy_.plasticity_index
    )
)[1];

CREATE MACRO aashto_group_index(p2, p425, fines, ll, pi, peat := false) AS
aashto_indices(p2, p425, fines, ll, pi, peat).current_index;

CREATE MACRO aashto_group_index_capped(p2, p425, fines, ll, pi, peat := false) AS
aashto_indices(p2, p425, fines, ll, pi, peat).capped_index;

-- One missing share is what the others leave. Shares that miss 100 by up to 5 are scaled.
CREATE MACRO texture_shares(sand, silt, clay) AS list_transform(
    [
        within(coalesce(sand, 100 - silt - clay), 0, 100),
        within(coalesce(silt, 100 - sand - clay), 0, 100),
        within(coalesce(clay, 100 - sand - silt), 0, 100)
    ],
    lambda share_: exact(100 * share_ / within(coalesce(exact(sand + silt + clay), 100), 95, 105))
);

CREATE MACRO usda_texture(sand, silt, clay) AS list_transform(
    [texture_shares(sand, silt, clay)], lambda shares_: usda_texture_rule(shares_[1], shares_[2], shares_[3])
)[1];

CREATE MACRO bpr_texture(sand, silt, clay) AS list_transform(
    [texture_shares(sand, silt, clay)], lambda shares_: bpr_texture_rule(shares_[1], shares_[2], shares_[3])
)[1];
