-- The Soil Survey of England and Wales. Silt is under 0.06 mm, and clay under 0.002 mm.
SELECT CASE
    WHEN sand + silt + clay IS null THEN null
    WHEN clay > 35 THEN CASE WHEN sand > 45 THEN 'sandy clay' WHEN silt > 45 THEN 'silty clay' ELSE 'clay' END
    WHEN clay > 30 AND silt < 20 THEN 'sandy clay'
    WHEN clay >= 18
        THEN CASE WHEN sand > 50 THEN 'sandy clay loam' WHEN sand < 20 THEN 'silty clay loam' ELSE 'clay loam' END
    WHEN exact(silt + 1.5 * clay) < 15 THEN 'sand'
    WHEN exact(silt + 2 * clay) < 30 THEN 'loamy sand'
    ELSE CASE WHEN sand > 50 THEN 'sandy loam' WHEN sand < 20 THEN 'silt loam' ELSE 'sandy silt loam' END
END AS uk_texture
FROM shares;
