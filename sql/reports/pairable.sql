-- The samples that lack only limits, at a location and depth that has just one set of them.
WITH with_limits AS (
    SELECT project, location_id, depth_m
    FROM samples
    WHERE is_non_plastic OR (liquid_limit IS NOT null AND plasticity_index IS NOT null)
    GROUP BY ALL
    HAVING count(DISTINCT row(liquid_limit, plasticity_index, is_non_plastic)) = 1
)

SELECT count(*) AS pairable
FROM samples
SEMI JOIN with_limits USING (project, location_id, depth_m)
WHERE missing_tests = ['atterberg_limits'] AND coalesce(liquid_limit, plastic_limit, plasticity_index) IS null;
