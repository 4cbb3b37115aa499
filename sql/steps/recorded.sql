-- Each recorded class, read into its parts, beside the computed one. Each distinct pairing is read once.
CREATE TEMP TABLE recorded AS
WITH beside AS MATERIALIZED (
    SELECT
        sample,
        system,
        recorded,
        CASE system
            WHEN 'uscs' THEN uscs_symbol
            WHEN 'is1498' THEN is1498_symbol
            WHEN 'aashto' THEN aashto_group
            ELSE usda_texture
        END AS computed,
        CASE
            WHEN computed IS NOT null THEN [computed]
            WHEN system = 'uscs' THEN uscs_symbols
            WHEN system = 'is1498' THEN is1498_symbols
            WHEN system = 'aashto' THEN aashto_groups
        END AS allowed,
        hash(system, recorded, computed, allowed) AS pairing
    FROM written
    INNER JOIN settled USING (sample)
    LEFT JOIN textures USING (sample)
),

spellings AS MATERIALIZED (
    SELECT *, recorded_parts(system, recorded) AS parts
    FROM (SELECT DISTINCT ON (pairing) * EXCLUDE (sample) FROM beside)
),

pairings AS (
    SELECT
        *,
        coalesce(parts = class_parts(system, computed), false) AS agrees,
        fits_one_of(system, parts, allowed) IS true AS fits
    FROM spellings
)

SELECT sample, pairings.* EXCLUDE (pairing)
FROM beside
INNER JOIN pairings USING (pairing);

-- Moves matter only where the record does not fit as it is. A recorded dual may be partly right up to 3 away.
INSERT INTO to_move
SELECT sample, unnest(if(len(parts) = 2, [1, 3], [1]))
FROM recorded
WHERE parts IS NOT null AND NOT fits AND system != 'usda';
