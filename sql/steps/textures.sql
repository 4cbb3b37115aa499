-- The tests give the shares of a texture, or leave a patch of the triangle open. A patch has a texture where all its
-- corners have the same one. The corner opposite the first is tried next, since it rules out most patches.
WITH patches AS (
    SELECT
        row,
        usda_sand_min AS sand_min,
        usda_sand_max AS sand_max,
        usda_clay_min AS clay_min,
        usda_clay_max AS clay_max,
        bpr_clay_min,
        bpr_clay_max,
        usda_texture_at(usda_sand_max, usda_clay_min) AS usda,
        bpr_texture_at(usda_sand_max, bpr_clay_min) AS bpr
    FROM soils
)

SELECT
    row,
    CASE WHEN (sand_min = sand_max AND clay_min = clay_max) THEN usda
        WHEN usda != usda_texture_at(sand_min, clay_max) THEN null
        WHEN usda = usda_texture_at(sand_min, clay_min)
        AND usda = usda_texture_at(sand_max, least(clay_max, 100 - sand_max))
        AND usda = usda_texture_at(least(sand_max, 100 - clay_max), clay_max) THEN usda
    END AS usda_texture,
    CASE WHEN (sand_min = sand_max AND bpr_clay_min = bpr_clay_max) THEN bpr
        WHEN bpr != bpr_texture_at(sand_min, bpr_clay_max) THEN null
        WHEN bpr = bpr_texture_at(sand_min, bpr_clay_min)
        AND bpr = bpr_texture_at(sand_max, least(bpr_clay_max, 100 - sand_max))
        AND bpr = bpr_texture_at(least(sand_max, 100 - bpr_clay_max), bpr_clay_max) THEN bpr
    END AS bpr_texture
FROM patches;
