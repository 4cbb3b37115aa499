-- For each sample: the values that the rules read once their assumptions are made.
-- A clean soil is seldom tested for its limits, and is then taken as non-plastic.
WITH assumed AS (
    SELECT
        *,
        has_blank_limits AND coalesce(fines_max < 5 AND liquid_limit IS null AND plasticity_index IS null, false)
            AS is_assumed_non_plastic,
        organic OR dries_like_organic_soil(oven_dried_ll_ratio) AS is_organic,
        CASE WHEN peat IS NOT true THEN peat_reason(is_described_peat, is_in_peat, water_content_pct, liquid_limit) END
            AS peat_reason
    FROM soils
),

measured AS (
    SELECT
        row, is_assumed_non_plastic, is_organic, peat_reason,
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

SELECT *, organic_sign IS NOT null AS may_be_organic
FROM measured;
