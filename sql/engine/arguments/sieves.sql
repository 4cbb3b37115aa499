-- The arguments `p2, p425, fines` of a function, as the inputs of the conditions.
-- Passing that rises toward the finer sieves by up to 2 points is capped. By more, it cannot be right.
WITH capped AS (
    SELECT
        *,
        if_within(given_p2, 0, 100) AS p2_max,
        if_within(clamp(given_p425, null, given_p2), 0, 100) AS p425_pct,
        CASE
            WHEN exact(given_fines - least(given_p2, given_p425)) > 2 OR exact(given_p425 - given_p2) > 2 THEN null
            WHEN given_fines IS NOT null THEN if_within(least(given_fines, given_p2, given_p425), 0, 100)
        END AS fines_pct
    FROM arguments
)

-- An unknown sieve passes no less than the finer ones, and no more than the coarser.
SELECT
    *,
    coalesce(p2_max, p425_pct, fines_pct) AS p2_min,
    coalesce(p425_pct, fines_pct) AS p425_min,
    coalesce(p425_pct, p2_max) AS p425_max
FROM capped;
