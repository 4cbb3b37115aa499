-- The group indices, the descriptive classes, and the values that an assumption of the rules can change.
WITH indexed AS (
    SELECT
        *,
        CASE WHEN NOT peat AND has_grading THEN aashto_both_indices(fines_min, ll, pi) END AS lowest,
        CASE WHEN fines_min = fines_max THEN lowest ELSE aashto_both_indices(fines_max, ll, pi) END AS highest
    FROM measured
)

SELECT
    sample,
    CASE WHEN lowest.current_index = highest.current_index THEN lowest.current_index END AS aashto_group_index,
    CASE WHEN lowest.capped_index = highest.capped_index THEN lowest.capped_index END AS aashto_group_index_capped,
    aashto_symbol(aashto_group, aashto_group_index) AS aashto_symbol,
    is1498_subdivision(is1498_group, ll, pi) AS is1498_subdivision,
    pi AS plasticity_index,
    pi = 0 AS is_non_plastic,
    is_assumed_non_plastic,
    is_organic,
    peat AS is_peat,
    plasticity_class(pi) AS plasticity_class,
    bs5930_symbol(liquid_limit, pi) AS bs5930_symbol,
    consistency_state(liquidity_index) AS consistency_state,
    consistency_class(consistency_index) AS consistency_class,
    activity_class(activity) AS activity_class,
    sensitivity_class(sensitivity) AS sensitivity_class,
    shrinkage_quality(degree_of_shrinkage_pct) AS shrinkage_quality,
    is_friable(toughness_index) AS is_friable,
    CASE
        WHEN grading_conditions(null, null, fines_max, false, false).fines_over_50
            THEN expansion_degree(liquid_limit, pi, shrinkage_range, free_swell_pct)
    END AS expansion_degree,
    expansion_severity(expansion_degree) AS expansion_severity,
    expansion_degree IN ('high', 'very high') AND NOT is_organic AND NOT peat
    AND CASE
        WHEN grading_conditions(null, null, fines_min, false, false).fines_over_50 THEN true
        WHEN NOT grading_conditions(null, null, fines_max, false, false).fines_over_50 THEN false
    END AS may_be_black_cotton
FROM indexed;
