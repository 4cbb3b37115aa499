-- Each site of a site table, and each other location that a sample names. Such a location has the values that all its
-- samples agree on.
CREATE VIEW sample_locations AS
WITH placed AS (
    SELECT project, location_id, latitude, longitude, easting_m, northing_m, crs, ground_level_m, chainage_m, road_side
    FROM samples
    WHERE location_id IS NOT null
),

of_samples AS (
    SELECT
        project,
        location_id,
        if(min(COLUMNS(* EXCLUDE (project, location_id))) = max(COLUMNS(* EXCLUDE (project, location_id))),
            min(COLUMNS(* EXCLUDE (project, location_id))), null)
    FROM placed
    GROUP BY project, location_id
)

SELECT
    project,
    location_id,
    coalesce(sites.latitude, of_samples.latitude) AS latitude,
    coalesce(sites.longitude, of_samples.longitude) AS longitude,
    coalesce(sites.easting_m, of_samples.easting_m) AS easting_m,
    coalesce(sites.northing_m, of_samples.northing_m) AS northing_m,
    coalesce(sites.crs, of_samples.crs) AS crs,
    coalesce(sites.ground_level_m, of_samples.ground_level_m) AS ground_level_m,
    coalesce(sites.chainage_m, of_samples.chainage_m) AS chainage_m,
    coalesce(sites.road_side, of_samples.road_side) AS road_side,
    sites.* EXCLUDE (
        project, location_id, latitude, longitude, easting_m, northing_m, crs, ground_level_m, chainage_m, road_side
    )
FROM workings.sites
FULL JOIN of_samples USING (project, location_id)
ORDER BY project, location_id;

CREATE VIEW sample_intervals AS
WITH layers AS (SELECT project, sample_id, location_id, depth_m, base_depth_m, null AS value FROM samples)

SELECT * EXCLUDE (value) FROM intervals_of(layers) ORDER BY project, location_id, top_m, sample_id;
