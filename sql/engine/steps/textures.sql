-- The textures at a point of each triangle.
SELECT
    row,
    usda_at(usda_sand, usda_silt, usda_clay) AS usda_texture,
    bpr_at(bpr_sand, bpr_silt, bpr_clay) AS bpr_texture
FROM (
    SELECT *, exact(100 - usda_sand - usda_clay) AS usda_silt, exact(100 - bpr_sand - bpr_clay) AS bpr_silt FROM soils
);
