-- US Bureau of Public Roads. Silt is under 0.05 mm, and clay under 0.005 mm.
SELECT CASE
    WHEN sand + silt + clay IS null THEN null
    WHEN clay < 20 AND sand >= 80 THEN 'sand'
    WHEN clay < 20 THEN CASE WHEN sand >= 50 THEN 'sandy loam' WHEN silt >= 50 THEN 'silty loam' ELSE 'loam' END
    WHEN clay < 30
        THEN CASE WHEN sand >= 50 THEN 'sandy clay loam' WHEN silt >= 50 THEN 'silty clay loam' ELSE 'clay loam' END
    ELSE CASE WHEN sand >= 50 THEN 'sandy clay' WHEN silt >= 50 THEN 'silty clay' ELSE 'clay' END
END AS bpr_texture
FROM shares;
