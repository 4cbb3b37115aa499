-- IS 1498 Table 6: embankments and foundations. Guidance only (clause 3.8).
-- Densities are for light compaction. A NULL upper bound means "or more".
CREATE VIEW is1498_embankments AS
SELECT
    unnest(basic_groups) AS is1498_group,
    embankment_use,
    suits_impervious_core,
    permeability[1]::DOUBLE AS permeability_min_cm_s,
    permeability[2]::DOUBLE AS permeability_max_cm_s,
    embankment_compaction,
    density[1]::DOUBLE AS light_dry_density_min_g_cm3,
    density[2]::DOUBLE AS light_dry_density_max_g_cm3,
    foundation_value,
    seepage_control
FROM (
    VALUES
    (['GW'], 'very stable: free-draining shells', false, [1e-2, null],
        'good: tractor, tyred or steel roller', [2.00, 2.16], 'good', 'positive cut-off'),
    (['GP'], 'reasonably stable: free-draining shells', false, [1e-2, null],
        'good: tractor, tyred or steel roller', [1.84, 2.00], 'good', 'positive cut-off'),
    (['GM'], 'reasonably stable: cores or blankets, less so shells', true, [1e-6, 1e-3],
        'good if closely controlled: tyred or sheepsfoot roller', [1.92, 2.16], 'good', 'toe trench, or none'),
    (['GC'], 'fairly stable: cores', true, [1e-8, 1e-6],
        'fair: tyred or sheepsfoot roller', [1.84, 2.08], 'good', 'none'),
    (['SW'], 'very stable: free-draining zones with protected slopes', false, [1e-3, null],
        'good: tractor', [1.76, 2.08], 'good', 'blanket upstream, with a toe drain or wells'),
    (['SP'], 'reasonably stable: dikes with gentle slopes', false, [1e-3, null],
        'good: tractor', [1.60, 1.92], 'good to poor, by density', 'blanket upstream, with a toe drain or wells'),
    (['SM'], 'fairly stable: dike cores, less so shells', true, [1e-6, 1e-3],
        'good if closely controlled: tyred or sheepsfoot roller', [1.76, 2.00], 'good to poor, by density',
        'blanket upstream, with a toe drain or wells'),
    (['SC'], 'fairly stable: cores of flood works', true, [1e-8, 1e-6],
        'fair: sheepsfoot or tyred roller', [1.68, 2.00], 'good to poor', 'none'),
    (['ML', 'MI'], 'poor stability: usable under close control', false, [1e-6, 1e-3],
        'good to poor, and must be closely controlled: tyred or sheepsfoot roller', [1.52, 1.92],
        'very poor: may liquefy', 'toe trench, or none'),
    (['CL', 'CI'], 'stable: cores and blankets', true, [1e-8, 1e-6],
        'fair to good: sheepsfoot or tyred roller', [1.52, 1.92], 'good to poor', 'none'),
    (['OL', 'OI'], 'unsuitable', false, [1e-6, 1e-4],
        'fair to poor: sheepsfoot roller', [1.28, 1.60], 'fair to poor: may settle too much', 'none'),
    (['MH'], 'poor stability: hydraulic-fill cores, not rolled fill', false, [1e-6, 1e-4],
        'poor to very poor: sheepsfoot roller', [1.12, 1.52], 'poor', 'none'),
    (['CH'], 'fair stability on gentle slopes: thin cores, blankets, dikes', true, [1e-8, 1e-6],
        'fair to poor: sheepsfoot roller', [1.20, 1.68], 'fair to poor', 'none'),
    (['OH'], 'unsuitable', false, [1e-8, 1e-6],
        'poor to very poor: sheepsfoot roller', [1.04, 1.60], 'very poor', 'none'),
    (['Pt'], 'unsuitable', false, null, 'cannot be compacted', null, 'dig it out', null)
) AS table_6 (
    basic_groups, embankment_use, suits_impervious_core, permeability, embankment_compaction, density,
    foundation_value, seepage_control
);
