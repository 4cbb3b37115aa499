-- The parameters of a part, with the rules' assumptions applied, and what each record leaves open.
CREATE TEMP VIEW measured AS
SELECT
    *,
    has_blank_limits AND is_taken_as_non_plastic(fines_max, liquid_limit, plasticity_index) AS is_assumed_non_plastic,
    if(is_assumed_non_plastic, 0, plasticity_index) AS pi,
    if(has_faulty_ll, liquid_limit, charted_ll(liquid_limit, pi)) AS ll,
    organic OR dries_like_organic_soil(oven_dried_ll_ratio) AS is_organic,
    getvariable('tolerance') AS tolerance
FROM parameters;

CREATE TEMP VIEW ranges AS
SELECT
    sample,
    0 AS reach,
    struct_pack(
        gravel_min, gravel_max, fines_min, fines_max,
        sand_min := coalesce(lone_sand, 0), sand_max := coalesce(lone_sand, 100),
        total := coalesce(exact(gravel_pct + sand_pct + fines_pct), 100),
        cobbles := has_cobbles, boulders := has_boulders
    ) AS grading,
    struct_pack(cu, cc, p2_min, p2_max, p425_min, p425_max) AS shape,
    struct_pack(
        ll_min := coalesce(ll, pi, 0),
        ll_max := coalesce(ll, 1000),
        pi_min := coalesce(pi, 0),
        pi_max := coalesce(pi, ll, 1000),
        pl := CASE WHEN pi IS null THEN plastic_limit END,
        organic := is_organic,
        peat
    ) AS plasticity
FROM measured;

CREATE TEMP VIEW conditions AS
SELECT
    sample,
    grading_conditions(gravel_pct, sand_pct, fines_pct, has_cobbles, has_boulders) AS g,
    shape_conditions(cu, cc, p2_min, p2_max, p425_min, p425_max) AS s,
    plasticity_conditions(ll, pi, is_organic, peat, tolerance) AS p
FROM measured;
