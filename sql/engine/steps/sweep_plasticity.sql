-- The codes that each range of the chart allows. A sloping line is PI = slope × (LL − ll) + shift.
-- LL is tried at its limits, and where a sloping line crosses a limit or an end of PI.
WITH by_ll AS (
    SELECT *, unnest(points(ll_min, ll_max, ll_limits() || flatten([
        [line.ll + (level - line.shift) / line.slope FOR level IN pi_limits() || [pi_min, pi_max]]
        FOR line IN sloping_lines()
    ]))) AS ll
    FROM ranges
    WHERE lone_pl IS null
),

on_chart AS (
    SELECT row, is_organic, is_peat, ll, unnest(points(
        pi_min, clamp(ll, pi_min, pi_max),
        pi_limits() || [line.slope * (ll - line.ll) + line.shift FOR line IN sloping_lines()]
    )) AS pi
    FROM by_ll
    UNION ALL
    -- Where PL alone is known, LL and PI move together.
    SELECT
        row, is_organic, is_peat,
        unnest(points(ll_min, ll_max, ll_limits() || [lone_pl + level FOR level IN pi_limits() || [0]] || [
            (lone_pl - line.slope * line.ll + line.shift) / (1 - line.slope)
            FOR line IN sloping_lines() IF line.slope != 1
        ])) AS tried_ll,
        greatest(exact(tried_ll - lone_pl), 0)
    FROM ranges
    WHERE lone_pl IS NOT null
),

-- A flag that could not be read may be either.
tried AS (
    SELECT row, ll, pi, flags.*
    FROM on_chart
    INNER JOIN (VALUES (false, false), (false, true), (true, false), (true, true)) AS flags (is_organic, is_peat)
        ON coalesce(on_chart.is_organic = flags.is_organic, true) AND coalesce(on_chart.is_peat = flags.is_peat, true)
)

SELECT DISTINCT row, COLUMNS('_code$') FROM plasticity_codes(tried);
