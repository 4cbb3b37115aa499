-- A verdict and a cause for each recorded class.
WITH shares AS (
    SELECT sample, usda_sand_pct AS sand, usda_silt_pct AS silt, usda_clay_pct AS clay
    FROM parameters
    WHERE usda_silt_pct IS NOT null AND usda_clay_pct IS NOT null
),

texture_moves AS (
    SELECT
        *,
        unnest(sweep(greatest(silt - reach, 0), silt + least(reach, sand))) AS moved_silt,
        unnest(sweep(greatest(clay - reach, 0), clay + least(reach, sand))) AS moved_clay
    FROM (SELECT sample, unnest([1, 3]) AS reach FROM recorded WHERE system = 'usda' AND NOT agrees)
    INNER JOIN shares USING (sample)
),

reached AS (
    SELECT sample, reach, 'usda' AS system, list_distinct(flatten(list([
        usda_texture_at(exact(100 - moved_silt - clay), clay),
        usda_texture_at(exact(100 - silt - moved_clay), exact(moved_clay))
    ]))) AS classes
    FROM texture_moves
    GROUP BY ALL
    UNION ALL
    SELECT
        sample,
        reach,
        unnest(['uscs', 'is1498', 'aashto']),
        unnest([uscs_symbols, is1498_symbols || is1498_groups, aashto_groups])
    FROM possible
    WHERE reach > 0
),

-- Every limit of clay is a whole number, and belongs to the class above it.
texture_extents AS (
    SELECT
        usda_texture_at(sand, clay) AS texture,
        min(sand) - 1 AS sand_from,
        max(sand) + 1 AS sand_to,
        min(clay) AS clay_from,
        max(clay) + 1 AS clay_to
    FROM range(101) AS sands (sand)
    INNER JOIN range(101) AS clays (clay) ON sand + clay <= 100
    GROUP BY ALL
),

-- Where the tests leave the texture open, a class is possible unless it lies wholly outside their ranges.
open_textures AS (
    SELECT
        sample,
        'usda' AS system,
        list(texture) AS by_clay,
        list(texture) FILTER (coalesce(usda_sand_min <= sand_to AND usda_sand_max >= sand_from, true)) AS textures
    FROM (SELECT sample FROM recorded WHERE system = 'usda' AND NOT agrees)
    INNER JOIN parameters USING (sample)
    CROSS JOIN texture_extents
    WHERE coalesce(usda_clay_min < clay_to AND usda_clay_max >= clay_from, true)
    GROUP BY ALL
),

compared AS MATERIALIZED (
    SELECT
        recorded.*,
        p,
        plasticity_conditions(ll, a_line(ll), false, false, 0) AS line,
        by_clay,
        coalesce(allowed, textures) AS candidates,
        coalesce(near.classes, []) AS within_1,
        coalesce(far.classes, []) AS within_3,
        hash(system, parts, computed, candidates, p, line, by_clay, within_1, within_3) AS situation
    FROM recorded
    INNER JOIN conditions USING (sample)
    INNER JOIN measured USING (sample)
    LEFT JOIN open_textures USING (sample, system)
    LEFT JOIN (SELECT * FROM reached WHERE reach = 1) AS near USING (sample, system)
    LEFT JOIN (SELECT * FROM reached WHERE reach = 3) AS far USING (sample, system)
    WHERE NOT agrees AND NOT (fits AND computed IS null)
),

matched AS (
    SELECT
        *,
        fits_one_of(system, parts, candidates) OR (len(parts) = 2 AND list_bool_or([
            -- The dual holds this class, and a move reaches the dual or its other part.
            list_has_all(parts, class_parts(system, class)) AND list_bool_or([
                list_has_all(parts, class_parts(system, other)) AND other != class FOR other IN within_3
            ])
            FOR class IN candidates
        ])) AS fits_a_candidate,
        list_bool_or([is_recorded_class(system, parts, class) FOR class IN within_1]) AS is_one_move_away,
        -- Against several candidates, the cause is the last decision at which the record still fits one.
        list_max([
            CASE system
                WHEN 'usda' THEN texture_cause(list_filter(parts, lambda part: part != class), by_clay)
                WHEN 'aashto' THEN aashto_cause(list_filter(parts, lambda part: part != class)[1], class, p)
                ELSE symbol_cause(array_to_string(parts, '-'), upper(class), p, line)
            END
            FOR class IN candidates
        ])[2] AS parting
    FROM (SELECT DISTINCT ON (situation) * FROM compared)
),

judged AS (
    SELECT
        situation,
        parting,
        CASE
            WHEN parts IS null THEN 'unreadable'
            WHEN fits_a_candidate AND computed IS NOT null THEN 'partly'
            WHEN fits_a_candidate THEN 'unverifiable'
            WHEN is_one_move_away THEN 'borderline'
            ELSE 'differs'
        END AS verdict
    FROM matched
)

SELECT
    sample,
    system,
    recorded,
    computed,
    verdict,
    CASE verdict
        WHEN 'unreadable' THEN 'not a class of this system'
        WHEN 'unverifiable' THEN 'missing tests'
        ELSE parting
    END AS cause
FROM compared
INNER JOIN judged USING (situation)
UNION ALL
SELECT sample, system, recorded, computed, if(agrees, 'agrees', 'unverifiable'), if(agrees, null, 'missing tests')
FROM recorded
WHERE agrees OR (fits AND computed IS null)
ORDER BY sample, system;
