-- The textures that a move of silt or clay can give, with sand taking up the difference, and those that are possible.
WITH shares AS (
    SELECT
        row, reach, moves_clay, usda_silt_pct AS silt, usda_clay_pct AS clay,
        greatest(if(moves_clay, clay, silt) - reach, 0) AS low,
        if(moves_clay, clay, silt) + least(reach, usda_sand_pct) AS high
    FROM soils
    CROSS JOIN (VALUES (1, false), (1, true), (3, false), (3, true)) AS moves (reach, moves_clay)
    WHERE usda_silt_pct IS NOT null AND usda_clay_pct IS NOT null AND (reach = 1 OR is_dual)
),

-- No texture is narrower than half a point.
moved AS (
    SELECT
        row, reach,
        unnest(points(low, high, [half / 2 FOR half IN range(ceil(2 * low)::INTEGER, floor(2 * high)::INTEGER + 1)]))
            AS share,
        if(moves_clay, silt, share) AS moved_silt,
        if(moves_clay, exact(share), clay) AS moved_clay
    FROM shares
),

reached AS (
    SELECT row, list(DISTINCT texture) FILTER (reach = 1) AS within_1, list(DISTINCT texture) AS within_3
    FROM (
        SELECT DISTINCT row, reach, usda_at(exact(100 - moved_silt - moved_clay), moved_silt, moved_clay) AS texture
        FROM moved
    )
    GROUP BY row
),

-- Every limit of clay is a whole number, and belongs to the class above it.
extents AS (
    SELECT
        usda_at(sand, 100 - sand - clay, clay) AS texture,
        min(sand) - 1 AS sand_from,
        max(sand) + 1 AS sand_to,
        min(clay) AS clay_from,
        max(clay) + 1 AS clay_to
    FROM range(101) AS sands (sand)
    INNER JOIN range(101) AS clays (clay) ON sand + clay <= 100
    GROUP BY ALL
),

-- Where the tests leave the texture open, a class is possible unless it lies wholly outside their ranges.
possible AS (
    SELECT
        row,
        list(texture) AS by_clay,
        list(texture) FILTER (coalesce(usda_sand_min <= sand_to AND usda_sand_max >= sand_from, true)) AS textures
    FROM soils
    CROSS JOIN extents
    WHERE coalesce(usda_clay_min < clay_to AND usda_clay_max >= clay_from, true)
    GROUP BY row
)

SELECT row, list_sort(COLUMNS(* EXCLUDE (row)))
FROM (SELECT row FROM soils)
LEFT JOIN possible USING (row)
LEFT JOIN reached USING (row);
