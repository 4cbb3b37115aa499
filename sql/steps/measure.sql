-- For each sample: the values that the rules read once their assumptions are made, and the keys of its conditions.
WITH assumed AS (
    SELECT
        *,
        has_blank_limits AND is_taken_as_non_plastic(fines_max, liquid_limit, plasticity_index) AS is_assumed_non_plastic
    FROM soils
),

measured AS (
    SELECT
        row, gravel_pct, sand_pct, fines_pct, has_cobbles, has_boulders, cu, cc, p2_min, p2_max, p425_min, p425_max,
        is_assumed_non_plastic,
        if(is_assumed_non_plastic, 0, plasticity_index) AS pi,
        if(has_faulty_ll, liquid_limit, charted_ll(liquid_limit, pi)) AS ll,
        organic OR dries_like_organic_soil(oven_dried_ll_ratio) AS is_organic,
        peat AS is_peat
    FROM assumed
)

SELECT row, is_assumed_non_plastic, pi, ll, is_organic, is_peat, grading_key, shape_key, plasticity_key
FROM all_conditions(measured);
