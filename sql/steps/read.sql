-- The parts of each recorded class. They are null for a text that is no class of its system.
SELECT row, recorded_parts(system, text) AS parts
FROM soils;
