-- IS 1498 Table 7: canals, and the soil when compacted and saturated. Guidance only (clause 3.8). Rank 1 is the best.
CREATE VIEW is1498_canals AS
SELECT
    unnest(basic_groups) AS is1498_group,
    * EXCLUDE (basic_groups)
FROM (
    VALUES
    (['GW'], 1, null, null, 'negligible', 'excellent', 'excellent'),
    (['GP'], 2, null, null, 'negligible', 'good', 'good'),
    (['GM'], 4, 4, null, 'negligible', 'good', 'good'),
    (['GC'], 3, 1, null, 'very low', 'good', 'good to fair'),
    (['SW'], 6, null, null, 'negligible', 'excellent', 'excellent'),
    (['SP'], 7, null, 'erosion rank holds only if gravelly', 'very low', 'fair', 'good'),
    (['SM'], 8, 5, 'erosion rank holds only if gravelly; a lining may erode', 'low', 'fair', 'good'),
    (['SC'], 5, 2, null, 'low', 'good', 'good to fair'),
    (['ML', 'MI'], null, 6, 'a lining may erode', 'medium', 'fair', 'fair'),
    (['CL', 'CI'], 9, 3, null, 'medium', 'good to fair', 'fair'),
    (['OL', 'OI'], null, 7, 'a lining may erode', 'medium', 'fair', 'poor'),
    (['MH'], null, null, null, 'high', 'poor', 'fair to poor'),
    (['CH'], 10, 8, 'a lining may swell and shrink', 'high', 'poor', 'poor'),
    (['OH'], null, null, null, 'high', 'poor', 'poor'),
    (['Pt'], null, null, null, null, null, null)
) AS table_7 (
    basic_groups, canal_erosion_rank, canal_lining_rank, canal_caution, compacted_compressibility, workability,
    compacted_shear_strength
);
