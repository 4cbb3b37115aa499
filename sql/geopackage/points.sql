-- sqlfluff:dialect:sqlite
-- sqlfluff:exclude_rules:CP02,CP03
-- Makes a table a layer of points, with a spatial index. The writer puts the table's name in place of the capitals.
UPDATE gpkg_contents
SET
    data_type = 'features',
    srs_id = 4326,
    last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now'),
    min_x = (SELECT min(longitude) FROM LAYER WHERE geom IS NOT null),
    min_y = (SELECT min(latitude) FROM LAYER WHERE geom IS NOT null),
    max_x = (SELECT max(longitude) FROM LAYER WHERE geom IS NOT null),
    max_y = (SELECT max(latitude) FROM LAYER WHERE geom IS NOT null)
WHERE table_name = 'LAYER';

INSERT OR REPLACE INTO gpkg_geometry_columns VALUES ('LAYER', 'geom', 'POINT', 4326, 0, 0);

INSERT OR REPLACE INTO gpkg_extensions
VALUES ('LAYER', 'geom', 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only');

DROP TABLE IF EXISTS rtree_LAYER_geom;

CREATE VIRTUAL TABLE "rtree_LAYER_geom" USING rtree (id, minx, maxx, miny, maxy);

INSERT INTO rtree_LAYER_geom SELECT fid, longitude, longitude, latitude, latitude FROM LAYER WHERE geom IS NOT null;

-- These keep the index right when a GIS edits the layer. Their names and events are set by the GeoPackage standard.
CREATE TRIGGER rtree_LAYER_geom_insert AFTER INSERT ON LAYER
WHEN new.geom IS NOT null AND NOT ST_IsEmpty(new.geom)
BEGIN
    INSERT OR REPLACE INTO rtree_LAYER_geom
    VALUES (new.fid, ST_MinX(new.geom), ST_MaxX(new.geom), ST_MinY(new.geom), ST_MaxY(new.geom));
END;

CREATE TRIGGER rtree_LAYER_geom_update1 AFTER UPDATE OF geom ON LAYER
WHEN old.fid = new.fid AND new.geom IS NOT null AND NOT ST_IsEmpty(new.geom)
BEGIN
    INSERT OR REPLACE INTO rtree_LAYER_geom
    VALUES (new.fid, ST_MinX(new.geom), ST_MaxX(new.geom), ST_MinY(new.geom), ST_MaxY(new.geom));
END;

CREATE TRIGGER rtree_LAYER_geom_update2 AFTER UPDATE OF geom ON LAYER
WHEN old.fid = new.fid AND (new.geom IS null OR ST_IsEmpty(new.geom))
BEGIN
    DELETE FROM rtree_LAYER_geom WHERE id = old.fid;
END;

CREATE TRIGGER rtree_LAYER_geom_update3 AFTER UPDATE ON LAYER
WHEN old.fid != new.fid AND new.geom IS NOT null AND NOT ST_IsEmpty(new.geom)
BEGIN
    DELETE FROM rtree_LAYER_geom WHERE id = old.fid;
    INSERT OR REPLACE INTO rtree_LAYER_geom
    VALUES (new.fid, ST_MinX(new.geom), ST_MaxX(new.geom), ST_MinY(new.geom), ST_MaxY(new.geom));
END;

CREATE TRIGGER rtree_LAYER_geom_update4 AFTER UPDATE ON LAYER
WHEN old.fid != new.fid AND (new.geom IS null OR ST_IsEmpty(new.geom))
BEGIN
    DELETE FROM rtree_LAYER_geom WHERE id IN (old.fid, new.fid);
END;

CREATE TRIGGER rtree_LAYER_geom_delete AFTER DELETE ON LAYER
WHEN old.geom IS NOT null
BEGIN
    DELETE FROM rtree_LAYER_geom WHERE id = old.fid;
END;
