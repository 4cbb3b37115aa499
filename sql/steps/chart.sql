-- The conditions on the plasticity chart that the causes read.
SELECT
    row, pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line, ll_at_least_35, whole_pi_is_0, whole_pi_at_most_6,
    pi_at_least_4(a_line(ll)) AS a_line_at_least_4
FROM plasticity_conditions(soils);
