-- What the guides of the plasticity chart are made with.

-- No class depends on the U-line, so the rules do not hold it.
CREATE TEMP MACRO u_line(ll) AS 0.9 * (ll - 8);

CREATE TEMP MACRO ll_on_u_line(pi) AS (pi - u_line(0)) / (u_line(1) - u_line(0));

CREATE TEMP MACRO ll_on_a_line(pi) AS (pi - a_line(0)) / (a_line(1) - a_line(0));

CREATE TEMP MACRO guide(systems, kind, ll, pi, ll2, pi2, label) AS struct_pack(
    systems := systems, kind := kind, ll := ll::DOUBLE, pi := pi::DOUBLE, ll2 := ll2::DOUBLE, pi2 := pi2::DOUBLE,
    label := label::VARCHAR
);
