-- What is said of a class in words.
SELECT row, is1498_name(is1498_symbol) AS is1498_name, aashto_material(aashto_group) AS aashto_material
FROM soils;
