-- The arguments `ll, pi` of a function. PI = LL is what `ll - pl` gives where a database writes PL 0 for a non-plastic
-- soil. LL 0 is no LL. A PL that is over 5 above LL was probably swapped with it. A clean soil is seldom tested.
WITH checked AS (
    SELECT
        *,
        CASE
            WHEN given_ll != 0 AND given_ll NOT BETWEEN 5 AND 1000 THEN null
            WHEN given_ll > 0 AND given_pi > 0 AND given_pi < given_ll - 1e-6 THEN exact(given_pi)
            WHEN given_ll > 0
                THEN CASE WHEN exact(given_pi) BETWEEN -5 AND 0 OR exact(given_pi - given_ll) = 0 THEN 0 END
            WHEN fines_pct < 5 AND given_pi IS null THEN 0
            ELSE if_within(given_pi, 0, 1000)
        END AS pi
    FROM arguments
)

SELECT *, charted_ll(if_within(given_ll, 5, 1000), pi) AS ll
FROM checked;
