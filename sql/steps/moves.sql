-- Every class that a move of one input, by up to `reach`, can give.
CREATE TEMP TABLE moved_ranges AS
WITH asked AS (
    SELECT
        sample,
        wanted.reach,
        grading,
        -- Sand takes up a move of gravel or fines.
        struct_update(
            grading,
            sand_min := greatest(exact(grading.sand_min - wanted.reach), 0),
            sand_max := exact(grading.sand_max + wanted.reach)
        ) AS loosened,
        shape,
        plasticity,
        is_assumed_non_plastic,
        liquid_limit
    FROM (SELECT DISTINCT * FROM to_move) AS wanted
    INNER JOIN ranges USING (sample)
    INNER JOIN measured USING (sample)
)

SELECT sample, reach, struct_update(
    loosened,
    gravel_min := greatest(exact(grading.gravel_min - reach), 0),
    gravel_max := exact(grading.gravel_max + reach)
) AS grading, shape, plasticity
FROM asked
UNION ALL
SELECT sample, reach, struct_update(
    loosened, fines_min := greatest(exact(grading.fines_min - reach), 0), fines_max := exact(grading.fines_max + reach)
), shape, if(
    -- With more fines, untested limits are unknown again.
    is_assumed_non_plastic AND NOT is_taken_as_non_plastic(grading.fines_max + reach, null, null),
    struct_update(plasticity, ll_max := 1000::DOUBLE, pi_max := 1000::DOUBLE), plasticity
)
FROM asked
UNION ALL
SELECT sample, reach, grading, unnest([
    struct_update(shape, p2_min := shape.p2_min - reach, p2_max := shape.p2_max + reach),
    struct_update(shape, p425_min := shape.p425_min - reach, p425_max := shape.p425_max + reach)
]), plasticity
FROM asked
UNION ALL
SELECT sample, reach, grading, shape, struct_update(
    plasticity, ll_min := exact(liquid_limit - reach), ll_max := exact(liquid_limit + reach)
)
FROM asked
WHERE liquid_limit IS NOT null
UNION ALL
SELECT sample, reach, grading, shape, struct_update(
    plasticity, pi_min := greatest(exact(plasticity.pi_min - reach), 0), pi_max := exact(plasticity.pi_max + reach)
)
FROM asked
WHERE plasticity.ll_max > 0 AND plasticity.pi_min = plasticity.pi_max;

INSERT INTO possible BY NAME
SELECT
    sample,
    reach,
    list_sort(list_distinct(flatten(list(uscs_symbols)))) AS uscs_symbols,
    list_sort(list_distinct(flatten(list(is1498_symbols)))) AS is1498_symbols,
    list_sort(list_distinct(flatten(list(is1498_groups)))) AS is1498_groups,
    list_sort(list_distinct(flatten(list(aashto_groups)))) AS aashto_groups
FROM possible_classes(moved_ranges, getvariable('tolerance'))
GROUP BY ALL;
