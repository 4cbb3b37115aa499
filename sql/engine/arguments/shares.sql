-- The arguments `sand, silt, clay` of a function. Shares that miss 100 by up to 5 are scaled.
WITH summed AS (
    SELECT *, if_within(coalesce(exact(given_sand + given_silt + given_clay), 100), 95, 105) AS total FROM arguments
)

SELECT
    *,
    exact(100 * share_of_100(given_sand, given_silt, given_clay) / total) AS sand,
    exact(100 * share_of_100(given_silt, given_sand, given_clay) / total) AS silt,
    exact(100 * share_of_100(given_clay, given_sand, given_silt) / total) AS clay
FROM summed;
