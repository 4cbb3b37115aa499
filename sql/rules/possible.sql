-- What a record could be. Nothing here knows a class limit: the rules are tried all over the ranges that are open.

-- All the classes of each row of a table of conditions (g, s, p).
CREATE MACRO classes_for(conditions_table) AS TABLE
WITH symbols AS (
    SELECT
        *,
        uscs_symbol_rule(g, s, p) AS uscs_symbol,
        is1498_symbol_rule(g, s, p) AS is1498_symbol
    FROM query_table(conditions_table)
)

SELECT
    *,
    uscs_name_rule(uscs_symbol, g, p) AS uscs_name,
    is1498_group_rule(is1498_symbol, g, s, p) AS is1498_group,
    aashto_group_rule(g, s, p) AS aashto_group,
    aashto_rating_rule(g, p) AS aashto_rating
FROM symbols;

-- Gravel and fines range freely, and sand is what they leave, within its own range.
CREATE MACRO possible_gradings(ranges_table) AS TABLE
WITH by_fines AS (
    SELECT
        grading,
        unnest(sweep(grading.fines_min, grading.fines_max) || list_filter(
            -- The fines that leave as much sand as gravel.
            [exact(grading.total - 2 * greatest(grading.gravel_min, grading.sand_min))],
            lambda tie: tie > grading.fines_min AND tie < grading.fines_max
        )) AS fines
    FROM (SELECT DISTINCT grading FROM query_table(ranges_table))
),

by_gravel AS (
    SELECT
        grading,
        fines,
        exact(grading.total - fines) AS coarse,
        greatest(grading.gravel_min, exact(coarse - grading.sand_max)) AS least_gravel,
        least(grading.gravel_max, exact(coarse - grading.sand_min)) AS most_gravel,
        unnest([least_gravel, clamp(coarse / 2, least_gravel, most_gravel), most_gravel]) AS gravel
    FROM by_fines
    WHERE least_gravel <= most_gravel
)

SELECT DISTINCT
    grading,
    grading_conditions(gravel, exact(coarse - gravel), fines, grading.cobbles, grading.boulders) AS g
FROM by_gravel;

-- One value from each band of Cu, Cc and the two AASHTO sieves. No system reads both pairs, so they vary together.
CREATE MACRO possible_shapes(ranges_table) AS TABLE
WITH tried AS (
    SELECT
        shape,
        coalesce(shape.cu, trial.cu) AS cu,
        coalesce(shape.cc, trial.cc) AS cc,
        clamp(trial.p425, shape.p425_min, shape.p425_max) AS p425,
        clamp(greatest(trial.p2, p425), shape.p2_min, shape.p2_max) AS p2
    FROM (SELECT DISTINCT shape FROM query_table(ranges_table))
    CROSS JOIN (VALUES (1, 1, 0, 0), (5, 2, 100, 0), (99, 2, 0, 40), (99, 9, 100, 100)) AS trial (cu, cc, p2, p425)
)

SELECT DISTINCT shape, shape_conditions(cu, cc, p2, p2, tried.p425, tried.p425) AS s
FROM tried;

-- Where PL alone is known, LL and PI move together.
CREATE MACRO possible_plasticities(ranges_table, tolerance) AS TABLE
WITH asked AS (SELECT DISTINCT plasticity FROM query_table(ranges_table)),

by_ll AS (SELECT plasticity, unnest(sweep(plasticity.ll_min, plasticity.ll_max, span := 60)) AS ll FROM asked),

points AS (
    SELECT
        plasticity,
        ll,
        unnest(
            sweep(plasticity.pi_min, clamp(ll, plasticity.pi_min, plasticity.pi_max), span := 60)
            || [clamp(a_line(ll), plasticity.pi_min, plasticity.pi_max)]
        ) AS pi
    FROM by_ll
    WHERE plasticity.pl IS null
    UNION ALL
    SELECT plasticity, ll, greatest(exact(ll - plasticity.pl), 0) FROM by_ll WHERE plasticity.pl IS NOT null
    UNION ALL
    SELECT plasticity, plasticity.pl + pi, pi
    FROM (SELECT plasticity, unnest(sweep(0, 60)) AS pi FROM asked WHERE plasticity.pl IS NOT null)
),

flagged AS (
    SELECT *, unnest(if(plasticity.peat IS null, [false, true], [plasticity.peat])) AS peat
    FROM (SELECT *, unnest(if(plasticity.organic IS null, [false, true], [plasticity.organic])) AS organic FROM points)
)

SELECT DISTINCT plasticity, plasticity_conditions(ll, pi, organic, peat, tolerance) AS p
FROM flagged;

-- For each row of a table of ranges (sample, reach, grading, shape, plasticity): every class that it allows, and
-- which of the three would change the USCS symbol. Records that leave the same conditions open are tried once.
CREATE MACRO possible_classes(ranges_table, tolerance) AS TABLE
WITH gradings AS (
    SELECT grading, list_sort(list(g)) AS gs, dense_rank() OVER (ORDER BY gs) AS g_set
    FROM possible_gradings(ranges_table)
    GROUP BY grading
),

shapes AS (
    SELECT shape, list_sort(list(s)) AS ss, dense_rank() OVER (ORDER BY ss) AS s_set
    FROM possible_shapes(ranges_table)
    GROUP BY shape
),

plasticities AS (
    SELECT plasticity, list_sort(list(p)) AS ps, dense_rank() OVER (ORDER BY ps) AS p_set
    FROM possible_plasticities(ranges_table, tolerance)
    GROUP BY plasticity
),

asked AS (
    SELECT sample, reach, g_set, s_set, p_set
    FROM query_table(ranges_table)
    INNER JOIN gradings USING (grading)
    INNER JOIN shapes USING (shape)
    INNER JOIN plasticities USING (plasticity)
),

combinations AS (
    SELECT g_set, s_set, p_set, g, s, p
    FROM (SELECT DISTINCT g_set, s_set, p_set FROM asked)
    INNER JOIN (SELECT g_set, unnest(any_value(gs)) AS g FROM gradings GROUP BY g_set) USING (g_set)
    INNER JOIN (SELECT s_set, unnest(any_value(ss)) AS s FROM shapes GROUP BY s_set) USING (s_set)
    INNER JOIN (SELECT p_set, unnest(any_value(ps)) AS p FROM plasticities GROUP BY p_set) USING (p_set)
),

distinct_conditions AS (SELECT DISTINCT g, s, p FROM combinations),

classified AS (
    SELECT *
    FROM combinations
    INNER JOIN classes_for(distinct_conditions) USING (g, s, p)
),

answers AS (
    SELECT
        g_set,
        s_set,
        p_set,
        list_sort(list(DISTINCT uscs_symbol)) AS uscs_symbols,
        list_sort(list(DISTINCT uscs_name)) AS uscs_names,
        list_sort(list(DISTINCT is1498_symbol)) AS is1498_symbols,
        list_sort(list(DISTINCT is1498_group)) AS is1498_groups,
        list_sort(list(DISTINCT aashto_group)) AS aashto_groups,
        list_sort(list(DISTINCT aashto_rating)) AS aashto_ratings,
        -- A test matters when the other two do not fix the symbol.
        count(DISTINCT hash(g, s, uscs_symbol)) > count(DISTINCT hash(g, s)) AS needs_limits,
        count(DISTINCT hash(s, p, uscs_symbol)) > count(DISTINCT hash(s, p)) AS needs_grading,
        count(DISTINCT hash(g, p, uscs_symbol)) > count(DISTINCT hash(g, p)) AS needs_curve
    FROM classified
    GROUP BY ALL
)

SELECT * EXCLUDE (g_set, s_set, p_set)
FROM asked
INNER JOIN answers USING (g_set, s_set, p_set);
