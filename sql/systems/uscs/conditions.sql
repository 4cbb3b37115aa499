-- The Unified Soil Classification System (ASTM D2487): every comparison that it makes. Values are not rounded (ours).
-- `exact` keeps six decimals, so that 20.1 - 13.1 is 7. A condition is NULL where a value that it needs is unknown.
SELECT
    -- The grading, in percent of the part under 75 mm.
    fines_pct < 5 AS fines_under_5,
    fines_pct > 12 AS fines_over_12,
    fines_pct >= 50 AS fines_at_least_50,
    exact(gravel_pct - sand_pct) > 0 AS gravel_over_sand,
    gravel_pct >= 15 AS gravel_at_least_15,
    sand_pct >= 15 AS sand_at_least_15,
    exact(coalesce(gravel_pct + sand_pct, 100 - fines_pct)) >= 15 AS coarse_at_least_15,
    exact(coalesce(gravel_pct + sand_pct, 100 - fines_pct)) >= 30 AS coarse_at_least_30,
    has_cobbles AS with_cobbles,
    has_boulders AS with_boulders,
    -- The shape of the curve.
    cu >= 4 AS cu_at_least_4,
    cu >= 6 AS cu_at_least_6,
    cc BETWEEN 1 AND 3 AS cc_from_1_to_3,
    -- The plasticity chart.
    pi >= 4 AS pi_at_least_4,
    pi > 7 AS pi_over_7,
    exact(pi - 0.73 * (ll - 20)) >= 0 AS on_or_above_a_line,
    ll >= 50 AS ll_at_least_50,
    is_organic AS organic_soil,
    is_peat AS peat_soil
FROM soils;
