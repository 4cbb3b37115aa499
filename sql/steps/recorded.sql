-- Each recorded class, read into its parts, beside the computed one.
CREATE OR REPLACE TEMP TABLE recorded AS
WITH spellings AS (
    SELECT system, recorded, recorded_parts(system, recorded) AS parts
    FROM (SELECT DISTINCT system, recorded FROM written)
)

SELECT
    sample,
    system,
    recorded,
    parts,
    CASE system
        WHEN 'uscs' THEN uscs_symbol
        WHEN 'is1498' THEN is1498_symbol
        WHEN 'aashto' THEN aashto_group
        ELSE usda_texture
    END AS computed,
    CASE system
        WHEN 'uscs' THEN uscs_symbols
        WHEN 'is1498' THEN is1498_symbols
        WHEN 'aashto' THEN aashto_groups
    END AS allowed,
    coalesce(parts = class_parts(system, computed), false) AS agrees
FROM written
INNER JOIN spellings USING (system, recorded)
INNER JOIN settled USING (sample)
LEFT JOIN textures USING (sample);

-- A recorded dual may be partly right up to 3 away.
INSERT INTO to_move
SELECT sample, unnest(if(len(parts) = 2, [1, 3], [1]))
FROM recorded
WHERE parts IS NOT null AND NOT agrees AND system != 'usda';
