-- Every comparison that USCS, IS 1498 and AASHTO make, each under a name. The CASE logic of the three systems reads
-- these names alone. A condition is NULL when a value that it needs is unknown. Names that start with `whole_` compare
-- the value rounded to a whole number, as AASHTO does.

-- The grading.
CREATE MACRO fines_under_5(fines) AS fines < 5;
CREATE MACRO fines_over_12(fines) AS fines > 12;
CREATE MACRO fines_at_least_50(fines) AS fines >= 50;
CREATE MACRO fines_over_50(fines) AS fines > 50;
CREATE MACRO gravel_over_sand(gravel, sand) AS exact(gravel - sand) > 0;
CREATE MACRO gravel_at_least_sand(gravel, sand) AS exact(gravel - sand) >= 0;
CREATE MACRO at_least_15(gravel_or_sand) AS gravel_or_sand >= 15;
CREATE MACRO coarse_at_least_15(gravel, sand, fines) AS exact(coalesce(gravel + sand, 100 - fines)) >= 15;
CREATE MACRO coarse_at_least_30(gravel, sand, fines) AS exact(coalesce(gravel + sand, 100 - fines)) >= 30;
CREATE MACRO whole_fines_at_most_10(fines) AS whole(fines) <= 10;
CREATE MACRO whole_fines_at_most_15(fines) AS whole(fines) <= 15;
CREATE MACRO whole_fines_at_most_25(fines) AS whole(fines) <= 25;
CREATE MACRO whole_fines_at_most_35(fines) AS whole(fines) <= 35;

-- The shape of the curve. What passes 2 mm and 0.425 mm comes as a range, as the sieves beside them often settle it.
CREATE MACRO cu_at_least_4(cu) AS cu >= 4;
CREATE MACRO cu_over_4(cu) AS cu > 4;
CREATE MACRO cu_at_least_6(cu) AS cu >= 6;
CREATE MACRO cu_over_6(cu) AS cu > 6;
CREATE MACRO cc_from_1_to_3(cc) AS cc BETWEEN 1 AND 3;
CREATE MACRO whole_passing_at_most_30(low, high) AS range_at_most(whole(low), whole(high), 30);
CREATE MACRO whole_passing_at_most_50(low, high) AS range_at_most(whole(low), whole(high), 50);

-- The plasticity. By IS 1498 clause 3.5.4, a point is on a line of the chart when it is practically on it.
CREATE MACRO is_on_line(distance, tolerance) AS abs(distance) < greatest(tolerance, 1e-9);
CREATE MACRO pi_at_least_4(pi) AS pi >= 4;
CREATE MACRO pi_over_7(pi) AS pi > 7;
CREATE MACRO on_or_above_a_line(ll, pi) AS above_a_line(ll, pi) >= 0;
CREATE MACRO on_a_line(ll, pi, tolerance) AS is_on_line(above_a_line(ll, pi), tolerance);
CREATE MACRO ll_at_least_35(ll) AS ll >= 35;
CREATE MACRO ll_at_least_50(ll) AS ll >= 50;
CREATE MACRO ll_over_50(ll) AS ll > 50;
CREATE MACRO on_ll_35(ll, tolerance) AS is_on_line(exact(ll - 35), tolerance);
CREATE MACRO on_ll_50(ll, tolerance) AS is_on_line(exact(ll - 50), tolerance);
CREATE MACRO whole_pi_is_0(pi) AS whole(pi) = 0;
CREATE MACRO whole_pi_at_most_6(pi) AS whole(pi) <= 6;
CREATE MACRO whole_pi_at_most_10(pi) AS whole(pi) <= 10;
CREATE MACRO whole_ll_at_most_40(ll, pi) AS whole(ll) <= 40 AND coalesce(whole(pi) <= 40, true);
CREATE MACRO whole_pi_at_most_ll_less_30(ll, pi) AS whole(pi) <= whole(ll) - 30;

-- Two assumptions, made before the conditions are read.

-- A clean soil is seldom tested for its limits.
CREATE MACRO is_taken_as_non_plastic(fines, ll, pi) AS
coalesce(fines_under_5(fines) AND ll IS null AND pi IS null, false);

-- A non-plastic soil with no liquid limit falls in the lowest band of every system.
CREATE MACRO charted_ll(ll, pi) AS CASE WHEN ll > 0 THEN ll WHEN pi = 0 THEN 0 END;
