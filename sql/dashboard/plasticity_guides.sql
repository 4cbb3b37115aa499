-- The lines and zone labels of the plasticity chart, up to LL $1 and PI $2. The rules say where the limits lie.
WITH lattice AS (
    SELECT ll::DOUBLE AS ll, pi::DOUBLE AS pi, plasticity_conditions(ll, pi, false, false, 0) AS p
    FROM range(61) AS lls (ll)
    CROSS JOIN range(1, 21) AS pis (pi)
),

limits AS (
    SELECT
        $1::DOUBLE AS ll_end,
        $2::DOUBLE AS pi_end,
        min(ll) FILTER (p.ll_at_least_35) AS medium,
        min(ll) FILTER (p.ll_at_least_50) AS high,
        min(pi) FILTER (p.pi_at_least_4) AS hatch_foot,
        max(pi) FILTER (NOT p.pi_over_7) AS hatch_head,
        max(ll) FILTER (p.whole_ll_at_most_40) AS aashto_ll,
        max(pi) FILTER (p.whole_pi_at_most_10) AS aashto_pi,
        min(ll - pi) FILTER (p.whole_pi_at_most_ll_less_30) AS aashto_pl,
        ll_on_a_line(hatch_head) - ll_on_a_line(hatch_foot) AS slant,
        least(ll_end, ll_on_a_line(pi_end)) AS a_end,
        least(ll_end, ll_on_u_line(pi_end)) AS u_end
    FROM lattice
),

guides AS (
    SELECT unnest([
        guide('is1498 uscs', 'line', ll_on_a_line(hatch_foot), hatch_foot, a_end, a_line(a_end), 'A-line'),
        guide('is1498 uscs aashto', 'dashed', ll_on_u_line(hatch_head), hatch_head, u_end, u_line(u_end), 'U-line'),
        guide('is1498 uscs', 'line', 10, hatch_foot, ll_on_a_line(hatch_foot), hatch_foot, null),
        guide('is1498 uscs', 'line', 10, hatch_head, ll_on_a_line(hatch_head), hatch_head, null),
        guide('is1498', 'line', medium, 0, medium, pi_end, 'LL ' || medium::INTEGER),
        guide('is1498 uscs', 'line', high, 0, high, pi_end, 'LL ' || high::INTEGER),
        guide('aashto', 'line', aashto_ll, 0, aashto_ll, pi_end, 'LL ' || aashto_ll::INTEGER),
        guide('aashto', 'line', 0, aashto_pi, ll_end, aashto_pi, null),
        guide(
            'aashto', 'line', aashto_pl + aashto_pi, aashto_pi,
            least(ll_end, pi_end + aashto_pl), least(ll_end - aashto_pl, pi_end), 'PI = LL − ' || aashto_pl::INTEGER
        )
    ] || [
        guide('is1498 uscs', 'hatch', foot, hatch_foot, foot + slant, hatch_head, null)
        FOR foot IN [ll_on_a_line(hatch_foot) - 1.5 * step FOR step IN range(1, 11)]
    ], recursive := true)
    FROM limits
),

spots (systems, ll, pi) AS (
    VALUES
    ('is1498', 29, 14), ('is1498', 42.5, 25), ('is1498', 70, 52), ('is1498', 29.5, 2), ('is1498', 42.5, 6),
    ('is1498', 75, 18), ('is1498', 5, 5.5),
    ('uscs', 39, 22), ('uscs', 70, 52), ('uscs', 41, 6), ('uscs', 75, 18), ('uscs', 5, 5.5),
    ('aashto', 10, 5), ('aashto', 70, 5), ('aashto', 33, 17), ('aashto', 80, 25), ('aashto', 62, 42)
),

-- The label of the hatched zone stands just to the left of it.
zones AS (
    SELECT
        *,
        plasticity_conditions(greatest(ll, 20), pi, false, false, 0) AS p,
        grading_conditions(0, 0, 100, false, false) AS g
    FROM spots
    -- On a long axis there is no room in the zones of low LL.
    WHERE ll > 50 OR $1 <= 200
)

SELECT
    unnest(string_split(systems, ' ')) AS system,
    * EXCLUDE (systems),
    -- Neighbouring labels face away from each other.
    if(kind = 'dashed' OR ll2 = $1 OR ll2 < (SELECT high FROM limits), 'right', 'left') AS align
FROM guides
UNION ALL BY NAME
SELECT
    systems AS system,
    'zone' AS kind,
    ll::DOUBLE AS ll,
    pi::DOUBLE AS pi,
    CASE systems
        WHEN 'is1498' THEN is1498_fines_rule(p) || if(is1498_fines_type(p) = 'silt', ', O' || is1498_band(p), '')
        WHEN 'uscs' THEN uscs_fines_rule(p) || if(uscs_fines_type(p) = 'silt', ', O' || uscs_fines_rule(p)[2], '')
        ELSE aashto_group_rule(g, shape_conditions(null, null, 100, 100, 100, 100), p)
    END AS label
FROM zones;
