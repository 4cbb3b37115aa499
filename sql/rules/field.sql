-- Field identification by hand.

-- The hand tests that were made must all allow the one type.
CREATE MACRO hand_tests_allow(soil_type, particles_visible, feel, dilatancy) AS
coalesce(particles_visible = CASE soil_type WHEN 'sand' THEN 'all' WHEN 'silt' THEN 'some' ELSE 'none' END, true)
AND coalesce(feel = CASE soil_type WHEN 'sand' THEN 'gritty' WHEN 'silt' THEN 'rough' ELSE 'smooth' END, true)
AND coalesce(if(soil_type = 'clay', dilatancy IN ('none', 'very slow'), dilatancy != 'none'), true);

CREATE MACRO field_soil_type(particles_visible, feel, dilatancy) AS sole(list_filter(
    ['sand', 'silt', 'clay'], lambda soil_type: hand_tests_allow(soil_type, particles_visible, feel, dilatancy)
));
