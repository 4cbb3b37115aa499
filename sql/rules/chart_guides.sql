-- The conditions and rules in the form that dashboard/plasticity_guides.sql calls: on one point of the chart.
CREATE TEMP MACRO plasticity_conditions(ll, pi, organic, peat, tolerance) AS struct_pack(
    ll := ll, pi := pi, pi_at_least_4 := pi_at_least_4(pi), pi_over_7 := pi_over_7(pi),
    above := on_or_above_a_line(ll, pi), ll_at_least_35 := ll_at_least_35(ll), ll_at_least_50 := ll_at_least_50(ll),
    whole_ll_at_most_40 := whole_ll_at_most_40(ll, pi), whole_pi_at_most_10 := whole_pi_at_most_10(pi),
    whole_pi_at_most_ll_less_30 := whole_pi_at_most_ll_less_30(ll, pi)
);
CREATE TEMP MACRO grading_conditions(a, b, c, d, e) AS null;
CREATE TEMP MACRO shape_conditions(a, b, c, d, e, f) AS null;
CREATE TEMP MACRO is1498_fines_type(p) AS memory.is1498_fines_type(p.pi_at_least_4, p.pi_over_7, p.above, false),
(a, b, c, d) AS memory.is1498_fines_type(a, b, c, d);
CREATE TEMP MACRO is1498_band(p) AS memory.is1498_band(p.ll_at_least_35, p.ll_at_least_50),
(a, b) AS memory.is1498_band(a, b);
CREATE TEMP MACRO is1498_fines_rule(p) AS
memory.is1498_fines_rule(false, is1498_fines_type(p), is1498_band(p), false, false),
(a, b, c, d, e) AS memory.is1498_fines_rule(a, b, c, d, e);
CREATE TEMP MACRO uscs_fines_type(p) AS memory.uscs_fines_type(p.pi_at_least_4, p.pi_over_7, p.above),
(a, b, c) AS memory.uscs_fines_type(a, b, c);
CREATE TEMP MACRO uscs_fines_rule(p) AS memory.uscs_fines_rule(uscs_fines_type(p), p.ll_at_least_50),
(a, b) AS memory.uscs_fines_rule(a, b);
CREATE TEMP MACRO aashto_group_rule(g, s, p) AS memory.aashto_group(100, 100, 100, p.ll, p.pi),
(a, b, c, d, e, f, g) AS memory.aashto_group_rule(a, b, c, d, e, f, g);
