-- The parts of each recorded class. They are null for a text that is no class of its system.
SELECT
    *,
    len(parts) = 2 AS is_dual,
    list_has_any(parts, ['OL', 'OI', 'OH', 'O?']) AS is_recorded_organic,
    list_has_any(parts, ['PT', 'A-8']) AS is_recorded_peat
FROM (SELECT row, recorded_parts(system, text) AS parts FROM soils);
