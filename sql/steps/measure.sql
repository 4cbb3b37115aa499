-- For each sample: the values that the rules read once their assumptions are made, and the keys of its conditions.
WITH assumed AS (
    SELECT
        *,
        has_blank_limits AND is_taken_as_non_plastic(fines_max, liquid_limit, plasticity_index)
            AS is_assumed_non_plastic,
        organic OR dries_like_organic_soil(oven_dried_ll_ratio) AS is_organic,
        CASE WHEN peat IS NOT true THEN peat_reason(is_described_peat, is_in_peat, water_content_pct, liquid_limit) END
            AS peat_reason
    FROM soils
),

measured AS (
    SELECT
        row, gravel_pct, sand_pct, fines_pct, has_cobbles, has_boulders, cu, cc, p2_min, p2_max, p425_min, p425_max,
        is_assumed_non_plastic, is_organic, peat_reason,
        if(is_assumed_non_plastic, 0, plasticity_index) AS pi,
        if(has_faulty_ll, liquid_limit, charted_ll(liquid_limit, pi)) AS ll,
        peat OR peat_reason IS NOT null AS is_peat,
        -- A flag of "no peat" answers the stratum and a recorded Pt, and leaves the other signs.
        CASE WHEN is_peat IS NOT true AND NOT has_organic_test THEN organic_sign(
            may_be_in_peat AND NOT has_peat_flag, is_described_organic,
            is_recorded_organic OR (is_recorded_peat AND NOT has_peat_flag),
            water_content_pct, liquid_limit, plasticity_index
        ) END AS organic_sign
    FROM assumed
)

SELECT
    row, is_assumed_non_plastic, pi, ll, is_organic, is_peat, peat_reason, organic_sign,
    organic_sign IS NOT null AS may_be_organic,
    grading_key, shape_key, plasticity_key
FROM all_conditions(measured);
