-- The arguments `gravel, sand, fines, cu, cc` of a function, as the inputs of the conditions.
SELECT
    *,
    share_of_100(given_gravel, given_sand, given_fines) AS gravel_pct,
    share_of_100(given_sand, given_gravel, given_fines) AS sand_pct,
    CASE
        WHEN abs(exact(given_gravel + given_sand + given_fines) - 100) > 5 THEN null
        ELSE share_of_100(given_fines, given_gravel, given_sand)
    END AS fines_pct,
    if_within(given_cu, 1, 1e7) AS cu,
    if_within(given_cc, 1e-6, 1e7) AS cc
FROM arguments;
