-- Samples that meet the same conditions, before and after a move of 1 in any one input, have the same classes.
-- A survey has few such sets, so the rules run only on the first sample of each: its twins take its answers.

-- Sand takes up a move of gravel or fines. A non-plastic soil with no liquid limit has no point on the chart to move.
CREATE TEMP MACRO tried(samples) AS TABLE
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

CREATE TEMP TABLE signatures AS
SELECT sample, hash(*COLUMNS(* EXCLUDE (sample))) AS signature FROM tried(measured);

CREATE TEMP TABLE twins AS
SELECT sample, twin
FROM signatures
INNER JOIN (SELECT signature, min(sample) AS twin FROM signatures GROUP BY signature) USING (signature);

CREATE TEMP VIEW firsts AS
SELECT * FROM measured SEMI JOIN (SELECT sample FROM twins WHERE sample = twin) USING (sample);
