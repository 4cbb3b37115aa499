-- A texture is given where every corner of the patch that the tests leave open has the same one.
-- The two far corners are tried first, since they rule out most patches.
CREATE TEMP TABLE textures AS
WITH far_corners AS (
    SELECT
        sample,
        usda_sand_min AS sand_min,
        usda_sand_max AS sand_max,
        usda_clay_min AS clay_min,
        usda_clay_max AS clay_max,
        bpr_clay_min,
        bpr_clay_max,
        usda_texture_at(sand_max, clay_min) AS usda,
        bpr_texture_at(sand_max, bpr_clay_min) AS bpr
    FROM parameters
    WHERE usda_sand_min IS NOT null
)

SELECT
    sample,
    CASE
        WHEN sand_min = sand_max AND clay_min = clay_max THEN usda
        WHEN usda != usda_texture_at(sand_min, clay_max) THEN null
        ELSE sole(list_distinct(list_transform(
            texture_corners(sand_min, sand_max, clay_min, clay_max),
            lambda corner: usda_texture_at(corner[1], corner[2])
        )))
    END AS usda_texture,
    CASE
        WHEN sand_min = sand_max AND bpr_clay_min = bpr_clay_max THEN bpr
        WHEN bpr != bpr_texture_at(sand_min, bpr_clay_max) THEN null
        ELSE sole(list_distinct(list_transform(
            texture_corners(sand_min, sand_max, bpr_clay_min, bpr_clay_max),
            lambda corner: bpr_texture_at(corner[1], corner[2])
        )))
    END AS bpr_texture
FROM far_corners;
