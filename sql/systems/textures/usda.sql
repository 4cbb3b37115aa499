-- USDA. The shares are of the part under 2 mm, and sum to 100. Silt is under 0.05 mm, and clay under 0.002 mm.
SELECT CASE
    WHEN sand + silt + clay IS null THEN null
    WHEN exact(silt + 1.5 * clay) < 15 THEN 'sand'
    WHEN exact(silt + 2 * clay) < 30 THEN 'loamy sand'
    WHEN clay >= 35 AND sand > 45 THEN 'sandy clay'
    WHEN clay >= 40 AND silt >= 40 THEN 'silty clay'
    WHEN clay >= 40 THEN 'clay'
    WHEN clay >= 20 AND silt < 28 AND sand > 45 THEN 'sandy clay loam'
    WHEN clay >= 27 AND sand > 20 THEN 'clay loam'
    WHEN clay >= 27 THEN 'silty clay loam'
    WHEN silt >= 80 AND clay < 12 THEN 'silt'
    WHEN silt >= 50 THEN 'silt loam'
    WHEN clay >= 7 AND sand <= 52 THEN 'loam'
    ELSE 'sandy loam'
END AS usda_texture
FROM shares;
