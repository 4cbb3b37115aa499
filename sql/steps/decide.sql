-- The classes that the known values decide outright. A survey has few distinct sets of conditions, so the rules
-- run once on each, and the samples join to the answers.
CREATE OR REPLACE TEMP TABLE conditions AS
SELECT
    sample,
    grading_conditions(gravel_pct, sand_pct, fines_pct, has_cobbles, has_boulders) AS g,
    shape_conditions(cu, cc, p2_min, p2_max, p425_min, p425_max) AS s,
    plasticity_conditions(ll, pi, is_organic, peat, tolerance) AS p,
    gravel_pct,
    sand_pct,
    fines_pct,
    cu,
    cc,
    p2_pct,
    p425_pct,
    struct_pack(p2_min, p2_max, p425_min, p425_max) AS sieves,
    liquid_limit,
    pi,
    tolerance
FROM measured;

-- The conditions after a move of 1 in one input, where they are not the same. Sand takes up a move of gravel or
-- fines. A non-plastic soil with no liquid limit has no point on the chart to move.
CREATE OR REPLACE TEMP TABLE moved AS
WITH moves AS (SELECT * FROM conditions CROSS JOIN (VALUES (-1), (1)) AS steps (step)),

gradings AS (
    SELECT
        *,
        clamp(step, -gravel_pct, sand_pct) AS more_gravel,
        clamp(step, -fines_pct, sand_pct) AS more_fines
    FROM moves
),

tried AS (
    SELECT sample, g AS was, s, p, grading_conditions(
        gravel_pct + more_gravel, sand_pct - more_gravel, fines_pct, g.has_cobbles, g.has_boulders
    ) AS moved_g
    FROM gradings
    UNION ALL
    SELECT sample, g, s, p, grading_conditions(
        gravel_pct, sand_pct - more_fines, fines_pct + more_fines, g.has_cobbles, g.has_boulders
    )
    FROM gradings
),

tried_sieves AS (
    SELECT sample, g, s AS was, p, shape_conditions(
        cu, cc,
        coalesce(p2_pct + step, sieves.p2_min), coalesce(p2_pct + step, sieves.p2_max), sieves.p425_min, sieves.p425_max
    ) AS moved_s
    FROM moves
    WHERE g.whole_fines_at_most_25
    UNION ALL
    SELECT sample, g, s, p, shape_conditions(cu, cc, sieves.p2_min, sieves.p2_max, p425_pct + step, p425_pct + step)
    FROM moves
    WHERE g.whole_fines_at_most_25 AND p425_pct IS NOT null
),

tried_limits AS (
    SELECT sample, g, s, p AS was, plasticity_conditions(liquid_limit + step, pi, p.is_organic, p.is_peat, tolerance) AS moved_p
    FROM moves
    WHERE liquid_limit IS NOT null
    UNION ALL
    SELECT sample, g, s, p, plasticity_conditions(liquid_limit, clamp(pi + step, 0, null), p.is_organic, p.is_peat, tolerance)
    FROM moves
    WHERE liquid_limit IS NOT null OR pi > 0
)

SELECT sample, moved_g AS g, s, p FROM tried WHERE moved_g IS DISTINCT FROM was
UNION ALL
SELECT sample, g, moved_s, p FROM tried_sieves WHERE moved_s IS DISTINCT FROM was
UNION ALL
SELECT sample, g, s, moved_p FROM tried_limits WHERE moved_p IS DISTINCT FROM was;

CREATE OR REPLACE TEMP TABLE rulebook AS
WITH distinct_conditions AS (
    SELECT DISTINCT g, s, p
    FROM (SELECT g, s, p FROM conditions UNION ALL SELECT g, s, p FROM moved)
),

-- A flag that could not be read leaves the soil to the step for incomplete records.
flagged AS (SELECT * FROM distinct_conditions WHERE p.is_organic IS NOT null AND p.is_peat IS NOT null)

SELECT
    *,
    uscs_fines_rule(p) AS uscs_fines_symbol,
    CASE WHEN p.is_organic IS NOT null THEN is1498_fines_rule(p) END AS is1498_fines_symbol,
    is1498_name(is1498_symbol) AS is1498_name,
    grading_shape_rule(g, s) AS ungapped_shape
FROM distinct_conditions
LEFT JOIN classes_for(flagged) USING (g, s, p);

CREATE OR REPLACE TEMP TABLE classes AS
WITH decided AS (SELECT sample, rulebook.* EXCLUDE (g, s, p) FROM conditions LEFT JOIN rulebook USING (g, s, p)),

changes AS (
    SELECT
        sample,
        bool_or(rulebook.uscs_symbol IS DISTINCT FROM decided.uscs_symbol) AS uscs,
        bool_or(rulebook.is1498_symbol IS DISTINCT FROM decided.is1498_symbol) AS is1498,
        bool_or(rulebook.aashto_group IS DISTINCT FROM decided.aashto_group) AS aashto
    FROM moved
    INNER JOIN rulebook USING (g, s, p)
    INNER JOIN decided USING (sample)
    GROUP BY sample
)

SELECT
    decided.*,
    CASE WHEN uscs_symbol IS NOT null THEN changes.uscs IS true END AS uscs_is_borderline,
    CASE WHEN is1498_symbol IS NOT null THEN changes.is1498 IS true END AS is1498_is_borderline,
    CASE WHEN aashto_group IS NOT null THEN changes.aashto IS true END AS aashto_is_borderline
FROM decided
LEFT JOIN changes USING (sample);
