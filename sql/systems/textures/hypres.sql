-- HYPRES, of the European soil map. Silt is under 0.05 mm, and clay under 0.002 mm.
SELECT CASE
    WHEN sand + silt + clay IS null THEN null
    WHEN clay >= 60 THEN 'very fine'
    WHEN clay >= 35 THEN 'fine'
    WHEN sand < 15 THEN 'medium fine'
    WHEN clay < 18 AND sand > 65 THEN 'coarse'
    ELSE 'medium'
END AS hypres_texture
FROM shares;
