-- The sets of plasticity conditions that each range allows.
WITH by_ll AS (
    SELECT *, at_tick(tick, ll_min, ll_max) AS ll
    FROM (SELECT *, unnest(ticks(ll_min, ll_max, span := 60)) AS tick FROM ranges)
),

by_pi AS (
    SELECT *, unnest(ticks(pi_min, most_pi, span := 60)) AS pi_tick
    FROM (SELECT *, clamp(ll, pi_min, pi_max) AS most_pi FROM by_ll WHERE lone_pl IS null)
),

points AS (
    SELECT plasticity_range, is_organic, is_peat, ll, at_tick(pi_tick, pi_min, most_pi, extra := a_line(ll)) AS pi
    FROM by_pi
    -- Where PL alone is known, LL and PI move together.
    UNION ALL
    SELECT plasticity_range, is_organic, is_peat, ll, greatest(exact(ll - lone_pl), 0)
    FROM by_ll
    WHERE lone_pl IS NOT null
    UNION ALL
    SELECT plasticity_range, is_organic, is_peat, lone_pl + at_tick(tick, 0, 60), at_tick(tick, 0, 60)
    FROM (SELECT *, unnest(ticks(0, 60)) AS tick FROM ranges WHERE lone_pl IS NOT null)
),

-- A flag that could not be read may be either.
tried AS (
    SELECT plasticity_range, ll, pi, flags.*
    FROM points
    INNER JOIN (VALUES (false, false), (false, true), (true, false), (true, true)) AS flags (is_organic, is_peat)
        ON coalesce(points.is_organic = flags.is_organic, true) AND coalesce(points.is_peat = flags.is_peat, true)
)

SELECT DISTINCT ON (plasticity_range, plasticity_key) * EXCLUDE (ll, pi)
FROM plasticity_conditions(tried);
