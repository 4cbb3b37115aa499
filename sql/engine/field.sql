-- Field identification by hand.

CREATE MACRO sole(types) AS CASE WHEN len(types) = 1 THEN types[1] END;

-- The hand tests that were made must all allow the one type.
CREATE MACRO field_soil_type(particles_visible, feel, dilatancy, crumbling, hand_plasticity) AS sole([
    soil.type
    FOR soil IN [
        { 'type': 'sand', 'visible': 'all', 'feels': 'gritty', 'when_dry': 'falls off', 'plastic': 'none' },
        { 'type': 'silt', 'visible': 'some', 'feels': 'rough', 'when_dry': 'dusts off', 'plastic': 'some' },
        { 'type': 'clay', 'visible': 'none', 'feels': 'smooth', 'when_dry': 'sticks', 'plastic': 'plastic' }
    ]
    IF (
        particles_visible = soil.visible AND feel = soil.feels AND crumbling = soil.when_dry
        AND hand_plasticity = soil.plastic
        AND if(soil.type = 'clay', dilatancy IN ('none', 'very slow'), dilatancy != 'none')
    ) IS NOT false
]);
