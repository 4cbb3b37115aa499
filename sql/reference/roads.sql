-- IS 1498 Table 5: roads and airfields. Guidance only (clause 3.8). The three ratings are for ground free of frost.
-- Densities are for heavy compaction. A NULL lower bound means "or less".
CREATE VIEW is1498_roads AS
SELECT
    unnest(basic_groups) AS is1498_group,
    subdivision::VARCHAR AS is1498_subdivision,
    ratings[1] AS subgrade_value,
    ratings[2] AS subbase_value,
    ratings[3] AS base_value,
    frost_action,
    compressibility_and_expansion,
    drainage,
    plant AS road_compaction_plant,
    density[1]::DOUBLE AS heavy_dry_density_min_g_cm3,
    density[2]::DOUBLE AS heavy_dry_density_max_g_cm3,
    cbr[1]::DOUBLE AS cbr_min,
    cbr[2]::DOUBLE AS cbr_max,
    modulus[1]::DOUBLE AS subgrade_modulus_min_kg_cm3,
    modulus[2]::DOUBLE AS subgrade_modulus_max_kg_cm3
FROM (
    VALUES
    (['GW'], null, ['excellent', 'excellent', 'good'], 'none to very slight', 'almost none', 'excellent',
        'crawler, tyred or steel roller', [2.00, 2.24], [40, 80], [8.3, 13.84]),
    (['GP'], null, ['good to excellent', 'good', 'fair to good'], 'none to very slight', 'almost none', 'excellent',
        'crawler, tyred or steel roller', [1.76, 2.24], [30, 60], [8.3, 13.84]),
    (['GM'], 'd', ['good to excellent', 'good', 'fair to good'], 'slight to medium', 'very slight', 'fair to poor',
        'tyred or sheepsfoot roller; watch the moisture', [2.00, 2.32], [40, 60], [8.3, 13.84]),
    (['GM'], 'u', ['good', 'fair', 'poor to unsuitable'], 'slight to medium', 'slight', 'poor to nearly impervious',
        'tyred or sheepsfoot roller', [1.84, 2.16], [20, 30], [5.53, 8.3]),
    (['GC'], null, ['good', 'fair', 'poor to unsuitable'], 'slight to medium', 'slight', 'poor to nearly impervious',
        'tyred or sheepsfoot roller', [2.08, 2.32], [20, 40], [5.53, 8.3]),
    (['SW'], null, ['good', 'fair to good', 'poor'], 'none to very slight', 'almost none', 'excellent',
        'crawler or tyred roller', [1.76, 2.08], [20, 40], [5.53, 11.07]),
    (['SP'], null, ['fair to good', 'fair', 'poor to unsuitable'], 'none to very slight', 'almost none', 'excellent',
        'crawler or tyred roller', [1.68, 2.16], [10, 40], [4.15, 11.07]),
    (['SM'], 'd', ['fair to good', 'fair to good', 'poor'], 'slight to high', 'very slight', 'fair to poor',
        'tyred or sheepsfoot roller; watch the moisture', [1.92, 2.16], [15, 40], [4.15, 11.07]),
    (['SM'], 'u', ['fair', 'poor to fair', 'unsuitable'], 'slight to high', 'slight to medium',
        'poor to nearly impervious', 'tyred or sheepsfoot roller', [1.60, 2.08], [10, 20], [2.77, 8.3]),
    (['SC'], null, ['poor to fair', 'poor', 'unsuitable'], 'slight to high', 'slight to medium',
        'poor to nearly impervious', 'tyred or sheepsfoot roller', [1.60, 2.16], [5, 20], [2.77, 8.3]),
    (['ML', 'MI'], null, ['poor to fair', 'unsuitable', 'unsuitable'], 'medium to very high', 'slight to medium',
        'fair to poor', 'tyred or sheepsfoot roller; watch the moisture', [1.44, 2.08], [null, 15], [2.77, 5.53]),
    (['CL', 'CI'], null, ['poor to fair', 'unsuitable', 'unsuitable'], 'medium to high', 'medium', 'nearly impervious',
        'tyred or sheepsfoot roller', [1.44, 2.08], [null, 15], [1.38, 4.15]),
    (['OL', 'OI'], null, ['poor', 'unsuitable', 'unsuitable'], 'medium to high', 'medium to high', 'poor',
        'tyred or sheepsfoot roller', [1.44, 1.68], [null, 5], [1.38, 2.77]),
    (['MH'], null, ['poor', 'unsuitable', 'unsuitable'], 'medium to very high', 'high', 'fair to poor',
        'sheepsfoot or tyred roller', [1.28, 1.68], [null, 10], [1.38, 2.77]),
    (['CH'], null, ['poor to fair', 'unsuitable', 'unsuitable'], 'medium', 'high', 'nearly impervious',
        'sheepsfoot or tyred roller', [1.44, 1.84], [null, 15], [1.38, 4.15]),
    (['OH'], null, ['poor to very poor', 'unsuitable', 'unsuitable'], 'medium', 'high', 'nearly impervious',
        'sheepsfoot or tyred roller', [1.28, 1.76], [null, 5], [0.69, 2.77]),
    (['Pt'], null, ['unsuitable', 'unsuitable', 'unsuitable'], 'slight', 'very high', 'fair to poor',
        'cannot be compacted', null, null, null)
) AS table_5 (
    basic_groups, subdivision, ratings, frost_action, compressibility_and_expansion, drainage, plant,
    density, cbr, modulus
);
