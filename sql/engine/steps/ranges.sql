-- What each record leaves open. With a `reach` above 0 it has a row for each input that is moved by up to that much.
WITH moved AS (
    SELECT
        *,
        if(input = 'gravel', reach, 0) AS by_gravel,
        if(input = 'fines', reach, 0) AS by_fines,
        if(input = 'p2', reach, 0) AS by_p2,
        if(input = 'p425', reach, 0) AS by_p425,
        if(input = 'll', reach, 0) AS by_ll,
        if(input = 'pi', reach, 0) AS by_pi,
        -- With more fines, untested limits are unknown again.
        is_assumed_non_plastic AND fines_max + if(input = 'fines', reach, 0) >= 5 AS is_untested
    FROM soils
    CROSS JOIN (VALUES ('gravel'), ('fines'), ('p2'), ('p425'), ('ll'), ('pi')) AS inputs (input)
    WHERE CASE
        WHEN reach = 0 THEN input = 'gravel'
        WHEN input = 'll' THEN ll > 0
        WHEN input = 'pi' THEN pi IS NOT null AND ll IS DISTINCT FROM 0
        ELSE true
    END
),

ranges AS (
    SELECT
        row,
        reach,
        greatest(exact(gravel_min - by_gravel), 0) AS gravel_min,
        exact(gravel_max + by_gravel) AS gravel_max,
        greatest(exact(fines_min - by_fines), 0) AS fines_min,
        exact(fines_max + by_fines) AS fines_max,
        -- Sand takes up a move of gravel or fines.
        greatest(exact(lone_sand - by_gravel - by_fines), 0) AS sand_min,
        coalesce(exact(lone_sand + by_gravel + by_fines), 200) AS sand_max,
        lone_sand IS NOT null AS has_lone_sand,
        coalesce(exact(gravel_pct + sand_pct + fines_pct), 100) AS total,
        has_cobbles, has_boulders, cu, cc,
        p2_min - by_p2 AS p2_min,
        p2_max + by_p2 AS p2_max,
        p425_min - by_p425 AS p425_min,
        p425_max + by_p425 AS p425_max,
        coalesce(exact(ll - by_ll), pi, 0) AS ll_min,
        if(is_untested, 1000, coalesce(exact(ll + by_ll), 1000)) AS ll_max,
        greatest(exact(pi - by_pi), 0) AS pi_min,
        if(is_untested, 1000, coalesce(exact(pi + by_pi), ll, 1000)) AS pi_max,
        CASE WHEN pi IS null THEN plastic_limit END AS lone_pl,
        is_organic, is_peat
    FROM moved
)

-- Shapes with the same codes allow the same conditions, and are swept once.
FROM shape_codes(ranges);
