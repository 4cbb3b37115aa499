-- Texture triangles. The shares are of the part under 2 mm, and sum to 100.

-- USDA: clay is under 0.002 mm, silt under 0.05 mm.
CREATE MACRO usda_texture_rule(sand, silt, clay) AS CASE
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
END;

-- US Bureau of Public Roads: clay is under 0.005 mm.
CREATE MACRO bpr_texture_rule(sand, silt, clay) AS CASE
    WHEN sand + silt + clay IS null THEN null
    WHEN clay < 20 AND sand >= 80 THEN 'sand'
    WHEN clay < 20 THEN CASE WHEN sand >= 50 THEN 'sandy loam' WHEN silt >= 50 THEN 'silty loam' ELSE 'loam' END
    WHEN clay < 30
        THEN CASE WHEN sand >= 50 THEN 'sandy clay loam' WHEN silt >= 50 THEN 'silty clay loam' ELSE 'clay loam' END
    ELSE CASE WHEN sand >= 50 THEN 'sandy clay' WHEN silt >= 50 THEN 'silty clay' ELSE 'clay' END
END;

CREATE MACRO usda_texture_at(sand, clay) AS usda_texture_rule(sand, exact(100 - sand - clay), clay);
