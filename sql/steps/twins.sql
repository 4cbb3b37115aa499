-- Samples that meet the same conditions, before and after a move of 1 in any one input, have the same classes.
-- A survey has few such sets, so the rules run only on the first sample of each: its twins take its answers.

-- Sand takes up a move of gravel or fines. A non-plastic soil with no liquid limit has no point on the chart to move.
CREATE TEMP MACRO moved_conditions(samples) AS TABLE
WITH steps AS (
    SELECT
        *,
        gravel_pct AS gravel,
        sand_pct AS sand,
        fines_pct AS fines,
        clamp(1, null, sand) AS up,
        clamp(1, null, gravel) AS gravel_down,
        clamp(1, null, fines) AS fines_down,
        (p2_min = p2_max)::DOUBLE AS p2_step,
        (p425_min = p425_max)::DOUBLE AS p425_step,
        (liquid_limit IS NOT null)::DOUBLE AS ll_step,
        (liquid_limit IS NOT null OR pi > 0)::DOUBLE AS pi_step
    FROM query_table(samples)
)

SELECT
    sample,
    has_grading,
    has_gap,
    grading_conditions(gravel, sand, fines, has_cobbles, has_boulders) AS g,
    shape_conditions(cu, cc, p2_min, p2_max, p425_min, p425_max) AS s,
    plasticity_conditions(ll, pi, is_organic, peat, tolerance) AS p,
    grading_conditions(gravel + up, sand - up, fines, has_cobbles, has_boulders) AS more_gravel,
    grading_conditions(gravel - gravel_down, sand + gravel_down, fines, has_cobbles, has_boulders) AS less_gravel,
    grading_conditions(gravel, sand - up, fines + up, has_cobbles, has_boulders) AS more_fines,
    grading_conditions(gravel, sand + fines_down, fines - fines_down, has_cobbles, has_boulders) AS less_fines,
    shape_conditions(cu, cc, p2_min + p2_step, p2_max + p2_step, p425_min, p425_max) AS more_p2,
    shape_conditions(cu, cc, p2_min - p2_step, p2_max - p2_step, p425_min, p425_max) AS less_p2,
    shape_conditions(cu, cc, p2_min, p2_max, p425_min + p425_step, p425_max + p425_step) AS more_p425,
    shape_conditions(cu, cc, p2_min, p2_max, p425_min - p425_step, p425_max - p425_step) AS less_p425,
    plasticity_conditions(ll + ll_step, pi, is_organic, peat, tolerance) AS more_ll,
    plasticity_conditions(ll - ll_step, pi, is_organic, peat, tolerance) AS less_ll,
    plasticity_conditions(ll, pi + pi_step, is_organic, peat, tolerance) AS more_pi,
    plasticity_conditions(ll, clamp(pi - pi_step, 0, null), is_organic, peat, tolerance) AS less_pi
FROM steps;

CREATE TEMP MACRO tried(samples) AS TABLE
SELECT
    *,
    hash(g, more_gravel, less_gravel, more_fines, less_fines) AS g_key,
    hash(s, more_p2, less_p2, more_p425, less_p425) AS s_key,
    hash(p, more_ll, less_ll, more_pi, less_pi) AS p_key
FROM moved_conditions(samples);

CREATE TEMP TABLE signatures AS
SELECT sample, g_key, s_key, p_key, has_grading, has_gap FROM tried(measured);

CREATE TEMP TABLE firsts AS
SELECT * EXCLUDE (sample), min(sample) AS twin FROM signatures GROUP BY ALL;

-- A sample for each key, to spell out the conditions behind it. IS TRUE keeps the few on the join's hashed side.
CREATE TEMP VIEW measured_examples AS
SELECT *
FROM measured
WHERE (sample IN (SELECT min(twin) FROM firsts GROUP BY GROUPING SETS (g_key, s_key, p_key))) IS true;

CREATE TEMP TABLE examples AS SELECT * FROM tried(measured_examples);
