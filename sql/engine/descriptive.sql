-- The descriptive classes. Each CASE ends on a test, so that an unknown stays unknown.

CREATE MACRO plasticity_class(pi) AS CASE
    WHEN pi = 0 THEN 'non-plastic'
    WHEN pi < 7 THEN 'low'
    WHEN pi <= 17 THEN 'medium'
    WHEN pi > 17 THEN 'high'
END;

CREATE MACRO consistency_state(liquidity_index) AS CASE
    WHEN liquidity_index < 0 THEN 'semi-solid or solid'
    WHEN liquidity_index <= 1 THEN 'plastic'
    WHEN liquidity_index > 1 THEN 'liquid'
END;

CREATE MACRO consistency_class(consistency_index) AS CASE
    WHEN consistency_index < 0.25 THEN 'very soft'
    WHEN consistency_index < 0.5 THEN 'soft'
    WHEN consistency_index < 0.75 THEN 'firm'
    WHEN consistency_index < 1 THEN 'stiff'
    WHEN consistency_index >= 1 THEN 'very stiff'
END;

CREATE MACRO activity_class(activity) AS CASE
    WHEN activity < 0.75 THEN 'inactive'
    WHEN activity <= 1.25 THEN 'normal'
    WHEN activity > 1.25 THEN 'active'
END;

CREATE MACRO sensitivity_class(sensitivity) AS CASE
    WHEN sensitivity <= 1 THEN 'insensitive'
    WHEN sensitivity <= 2 THEN 'little sensitive'
    WHEN sensitivity <= 4 THEN 'normal'
    WHEN sensitivity <= 8 THEN 'sensitive'
    WHEN sensitivity <= 16 THEN 'extra sensitive'
    WHEN sensitivity > 16 THEN 'quick'
END;

CREATE MACRO shrinkage_quality(degree_of_shrinkage) AS CASE
    WHEN degree_of_shrinkage < 5 THEN 'good'
    WHEN degree_of_shrinkage < 10 THEN 'medium good'
    WHEN degree_of_shrinkage <= 15 THEN 'poor'
    WHEN degree_of_shrinkage > 15 THEN 'very poor'
END;

CREATE MACRO is_friable(toughness_index) AS toughness_index < 1;

-- IS 1498 Table 8: the highest degree that any known indicator gives. `shrinkage_range` is LL - SL.
-- Ours: a soil of low PI that is not seen to swell is low, as a silt can have a high LL.
CREATE MACRO expansion_degree(ll, pi, shrinkage_range, free_swell) AS CASE
    WHEN pi < 12 AND coalesce(free_swell < 50, true) THEN 'low'
    WHEN ll >= 70 OR pi > 32 OR shrinkage_range > 60 OR free_swell > 200 THEN 'very high'
    WHEN ll >= 50 OR pi >= 23 OR shrinkage_range >= 30 OR free_swell >= 100 THEN 'high'
    WHEN ll >= 35 OR pi >= 12 OR shrinkage_range >= 15 OR free_swell >= 50 THEN 'medium'
    WHEN coalesce(ll, pi, shrinkage_range, free_swell) IS NOT null THEN 'low'
END;

CREATE MACRO expansion_severity(degree) AS CASE degree
    WHEN 'low' THEN 'non-critical'
    WHEN 'medium' THEN 'marginal'
    WHEN 'high' THEN 'critical'
    WHEN 'very high' THEN 'severe'
END;

CREATE MACRO bs5930_symbol(ll, pi) AS CASE
    WHEN exact(pi) > 0 THEN if(NOT is_below_a_line(ll, pi), 'C', 'M') || CASE
        WHEN ll < 35 THEN 'L'
        WHEN ll < 50 THEN 'I'
        WHEN ll < 70 THEN 'H'
        WHEN ll < 90 THEN 'V'
        WHEN ll >= 90 THEN 'E'
    END
END;

CREATE MACRO grading_shape(has_gap, is_well_graded, cu) AS CASE
    WHEN has_gap THEN 'gap-graded'
    WHEN is_well_graded THEN 'well-graded'
    WHEN cu < 4 THEN 'uniform'
    WHEN cu >= 4 AND NOT is_well_graded THEN 'poorly graded'
END;
