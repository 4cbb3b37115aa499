-- IS 1498:1970: every comparison that it makes.
-- `exact` keeps six decimals, so that 20.1 - 13.1 is 7. A condition is NULL where a value that it needs is unknown.
SELECT
    -- The grading, in percent of the part under 75 mm: clauses 3.1 and 3.2.1, and Table 3.
    fines_pct < 5 AS fines_under_5,
    fines_pct > 12 AS fines_over_12,
    fines_pct >= 50 AS fines_at_least_50,
    fines_pct > 50 AS fines_over_50,
    exact(gravel_pct - sand_pct) > 0 AS gravel_over_sand,
    exact(gravel_pct - sand_pct) >= 0 AS gravel_at_least_sand,
    -- The shape of the curve: Table 3. Unlike in USCS, Cu must exceed 4 or 6.
    cu > 4 AS cu_over_4,
    cu > 6 AS cu_over_6,
    cc BETWEEN 1 AND 3 AS cc_from_1_to_3,
    -- The plasticity chart: clauses 3.2.2 and 3.5.3.
    pi >= 4 AS pi_at_least_4,
    pi > 7 AS pi_over_7,
    exact(pi - 0.73 * (ll - 20)) >= 0 AS on_or_above_a_line,
    ll >= 35 AS ll_at_least_35,
    ll > 50 AS ll_over_50,
    -- Clause 3.5.4: on a line, or practically on it. That is nearer than `tolerance`, which is 0.5 by default (ours).
    abs(exact(pi - 0.73 * (ll - 20))) < greatest(tolerance, 1e-9) AS on_a_line,
    abs(exact(ll - 35)) < greatest(tolerance, 1e-9) AS on_ll_35,
    abs(exact(ll - 50)) < greatest(tolerance, 1e-9) AS on_ll_50,
    -- No class reads this. It tells which line parts a recorded silt from a clay.
    0.73 * (ll - 20) >= 4 AS a_line_at_least_4,
    -- Clauses 3.5.3.1 and 3.1.3.
    is_organic AS organic_soil,
    is_peat AS peat_soil
FROM soils;
