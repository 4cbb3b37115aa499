-- The ground that each sample stands for, and means and thicknesses over it. docs/ground.md gives the rules.

-- `layers` has project, sample_id, location_id, depth_m, base_depth_m and a `value` that is carried through.
CREATE MACRO intervals_of(layers) AS TABLE
-- A stratum that lies within another is a remark on it, and one that overlaps another starts at that one's base.
WITH trimmed AS (
    SELECT project, location_id, base_m AS stratum_base, greatest(top_m, max(base_m) OVER (
        PARTITION BY project, location_id ORDER BY top_m, base_m DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )) AS stratum_top
    FROM logged_strata
    WHERE base_m > top_m
),

placed AS (
    SELECT
        *,
        coalesce(base_depth_m, depth_m) AS own_end,
        -- How deep the samples above this one reach.
        coalesce(max(own_end) OVER (
            PARTITION BY project, location_id ORDER BY depth_m, own_end ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ), -1e9) AS reached
    FROM query_table(layers)
    WHERE location_id IS NOT null AND depth_m IS NOT null
),

in_strata AS (
    SELECT
        placed.*,
        if(depth_m < stratum_base, stratum_top, null) AS own_stratum,
        if(depth_m < stratum_base, stratum_base, null) AS stratum_end
    FROM placed
    ASOF LEFT JOIN (FROM trimmed WHERE stratum_base > stratum_top) AS strata
        ON placed.project = strata.project AND placed.location_id = strata.location_id AND depth_m >= stratum_top
),

-- For each sample of a stratum: where its neighbours there end and begin, and how deep those of higher strata reach.
neighbours AS (
    SELECT
        *,
        min(reached) OVER stratum AS covered_to,
        max(own_end) OVER (down GROUPS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS end_above,
        max(own_end) OVER stratum AS last_end
    FROM in_strata
    WINDOW
        stratum AS (PARTITION BY project, location_id, own_stratum),
        down AS (PARTITION BY project, location_id, own_stratum ORDER BY depth_m)
),

-- A gap lies between the end of some samples and the top of the next ones, and each side takes half of it.
gaps AS (
    SELECT DISTINCT project, location_id, own_stratum, end_above AS own_end, (end_above + depth_m) / 2 AS middle
    FROM neighbours
    WHERE end_above < depth_m
),

shared_out AS (
    SELECT
        *,
        CASE WHEN own_stratum IS null THEN depth_m
            ELSE least(depth_m, greatest(coalesce((end_above + depth_m) / 2, own_stratum), covered_to))
        END AS start,
        CASE WHEN own_stratum IS null THEN own_end
            ELSE greatest(own_end, coalesce(middle, if(own_end = last_end, stratum_end, own_end)))
        END AS stop
    FROM neighbours
    LEFT JOIN gaps USING (project, location_id, own_stratum, own_end)
),

-- Where a sample of a higher stratum reaches past this one's end, the rest of its share starts below that.
pieces AS (
    SELECT
        project, sample_id, location_id, value,
        unnest(if(own_end >= covered_to, [[start, stop]], [[start, own_end], [covered_to, stop]])) AS piece
    FROM shared_out
)

SELECT project, sample_id, location_id, round(piece[1], 6) AS top_m, round(piece[2], 6) AS base_m, value
FROM pieces
WHERE piece[2] > piece[1];

-- The thickness between two depths that each sample with a value counts for. Those that overlap share equally.
CREATE MACRO thicknesses_of(name, from_m, to_m, among) AS TABLE
WITH valued AS (
    SELECT project, sample_id, location_id, depth_m, base_depth_m, COLUMNS([name]) AS value FROM query_table(among)
),

layers AS (FROM valued WHERE value IS NOT null),

clipped AS MATERIALIZED (
    SELECT project, location_id, value, greatest(top_m, from_m) AS top, least(base_m, to_m) AS base
    FROM intervals_of(layers)
    WHERE least(base_m, to_m) > greatest(top_m, from_m)
),

ends AS (
    SELECT project, location_id, depth, sum(step) AS step
    FROM (SELECT project, location_id, unnest([top, base]) AS depth, unnest([1, -1]) AS step FROM clipped)
    GROUP BY project, location_id, depth
),

-- From one end down to the next, the same number of samples share the ground.
slices AS (
    SELECT *, (depth - lag(depth) OVER down) / nullif(sum(step) OVER down - step, 0) AS share
    FROM ends
    WINDOW down AS (PARTITION BY project, location_id ORDER BY depth)
),

shares AS MATERIALIZED (
    SELECT
        project, location_id, depth,
        coalesce(sum(share) OVER (PARTITION BY project, location_id ORDER BY depth), 0) AS total
    FROM slices
)

SELECT clipped.project, clipped.location_id, value, at_base.total - at_top.total AS thickness
FROM clipped
INNER JOIN shares AS at_top
    ON clipped.project = at_top.project AND clipped.location_id = at_top.location_id AND top = at_top.depth
INNER JOIN shares AS at_base
    ON clipped.project = at_base.project AND clipped.location_id = at_base.location_id AND base = at_base.depth;

CREATE MACRO depth_mean(name, from_m, to_m, among := 'samples') AS TABLE
SELECT
    project,
    location_id,
    round(sum(value * thickness) / sum(thickness), 9) AS mean,
    coalesce(round(sum(thickness) / (to_m - from_m), 9), 0) AS covered_share
FROM (SELECT DISTINCT project, location_id FROM query_table(among) WHERE location_id IS NOT null)
LEFT JOIN thicknesses_of(name, from_m, to_m, among) USING (project, location_id)
GROUP BY project, location_id
ORDER BY project, location_id;

CREATE MACRO class_thickness(name, from_m, to_m, among := 'samples') AS TABLE
SELECT project, location_id, value AS class, round(sum(thickness), 9) AS thickness_m
FROM thicknesses_of(name, from_m, to_m, among)
GROUP BY project, location_id, value
ORDER BY project, location_id, value;
