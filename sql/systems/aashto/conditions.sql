-- AASHTO M 145: every comparison that it makes. `whole` rounds to a whole number, with halves going up.
-- A condition is NULL where a value that it needs is unknown.
SELECT
    whole(fines_pct) <= 10 AS fines_at_most_10,
    whole(fines_pct) <= 15 AS fines_at_most_15,
    whole(fines_pct) <= 25 AS fines_at_most_25,
    whole(fines_pct) <= 35 AS fines_at_most_35,
    -- What passes 2 mm and 0.425 mm comes as a range, since the sieves beside them often settle it.
    CASE WHEN whole(p2_max) <= 50 THEN true WHEN whole(p2_min) > 50 THEN false END AS p2_at_most_50,
    CASE WHEN whole(p425_max) <= 30 THEN true WHEN whole(p425_min) > 30 THEN false END AS p425_at_most_30,
    CASE WHEN whole(p425_max) <= 50 THEN true WHEN whole(p425_min) > 50 THEN false END AS p425_at_most_50,
    whole(pi) = 0 AS pi_is_0,
    whole(pi) <= 6 AS pi_at_most_6,
    whole(pi) <= 10 AS pi_at_most_10,
    -- LL is never under PI.
    whole(ll) <= 40 AND coalesce(whole(pi) <= 40, true) AS ll_at_most_40,
    whole(pi) <= whole(ll) - 30 AS pi_at_most_ll_less_30,
    is_peat AS peat_soil
FROM soils;
