-- sqlfluff:dialect:sqlite
-- Makes `samples` a layer of points.
UPDATE gpkg_contents
SET
    data_type = 'features',
    srs_id = 4326,
    min_x = (SELECT min(longitude) FROM samples WHERE geom IS NOT null),
    min_y = (SELECT min(latitude) FROM samples WHERE geom IS NOT null),
    max_x = (SELECT max(longitude) FROM samples WHERE geom IS NOT null),
    max_y = (SELECT max(latitude) FROM samples WHERE geom IS NOT null)
WHERE table_name = 'samples';

INSERT INTO gpkg_geometry_columns VALUES ('samples', 'geom', 'POINT', 4326, 0, 0);
