-- Guidance only (IS 1498 clause 3.8): design needs tests on the soil itself.
-- It is withheld from a soil that may be organic, since its group is that of an inorganic one.
CREATE VIEW engineering_use AS
SELECT
    project,
    sample_id,
    location_id,
    depth_m,
    is1498_symbol,
    samples.is1498_group,
    samples.is1498_subdivision,
    is1498_roads.* EXCLUDE (is1498_group, is1498_subdivision),
    is1498_embankments.* EXCLUDE (is1498_group),
    is1498_canals.* EXCLUDE (is1498_group),
    may_be_black_cotton
FROM samples
LEFT JOIN is1498_roads
    ON if(may_be_organic, null, samples.is1498_group) = is1498_roads.is1498_group
    AND samples.is1498_subdivision IS NOT DISTINCT FROM is1498_roads.is1498_subdivision
LEFT JOIN is1498_embankments ON if(may_be_organic, null, samples.is1498_group) = is1498_embankments.is1498_group
LEFT JOIN is1498_canals ON if(may_be_organic, null, samples.is1498_group) = is1498_canals.is1498_group;
