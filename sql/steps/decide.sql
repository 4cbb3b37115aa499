-- The classes that the known values decide outright, and whether a move of 1 in one input would change them.
CREATE TEMP TABLE gradings_tried AS
SELECT DISTINCT g_key, hash(tried) AS g_id, g_id != hash(g) AS is_moved, tried AS g
FROM (SELECT g_key, g, unnest([g, more_gravel, less_gravel, more_fines, less_fines]) AS tried FROM examples);

CREATE TEMP TABLE shapes_tried AS
SELECT DISTINCT s_key, hash(tried) AS s_id, s_id != hash(s) AS is_moved, tried AS s
FROM (SELECT s_key, s, unnest([s, more_p2, less_p2, more_p425, less_p425]) AS tried FROM examples);

CREATE TEMP TABLE plasticities_tried AS
SELECT DISTINCT p_key, hash(tried) AS p_id, p_id != hash(p) AS is_moved, tried AS p
FROM (SELECT p_key, p, unnest([p, more_ll, less_ll, more_pi, less_pi]) AS tried FROM examples);

CREATE TEMP TABLE trials AS
SELECT
    twin,
    struct_pack(g_id, s_id, p_id) AS entry,
    gradings_tried.is_moved::INTEGER + shapes_tried.is_moved::INTEGER + plasticities_tried.is_moved::INTEGER AS moves
FROM firsts
INNER JOIN gradings_tried USING (g_key)
INNER JOIN shapes_tried USING (s_key)
INNER JOIN plasticities_tried USING (p_key)
WHERE moves <= 1;

-- The rules run once on each distinct set of conditions.
CREATE TEMP TABLE rulebook AS
WITH entries AS MATERIALIZED (
    SELECT entry, g, s, p
    FROM (SELECT DISTINCT entry FROM trials)
    INNER JOIN (SELECT DISTINCT g_id, g FROM gradings_tried) ON entry.g_id = g_id
    INNER JOIN (SELECT DISTINCT s_id, s FROM shapes_tried) ON entry.s_id = s_id
    INNER JOIN (SELECT DISTINCT p_id, p FROM plasticities_tried) ON entry.p_id = p_id
),

-- A flag that could not be read leaves the soil to the step for incomplete records.
flagged AS (SELECT * FROM entries WHERE p.is_organic IS NOT null AND p.is_peat IS NOT null)

SELECT
    entry,
    classified.* EXCLUDE (entry, g, s, p),
    uscs_fines_rule(entries.p) AS uscs_fines_symbol,
    CASE WHEN entries.p.is_organic IS NOT null THEN is1498_fines_rule(entries.p) END AS is1498_fines_symbol,
    grading_shape_rule(entries.g, entries.s) AS ungapped_shape
FROM entries
LEFT JOIN classes_for(flagged) AS classified USING (entry);

CREATE TEMP TABLE twin_classes AS
WITH outcomes AS (
    SELECT
        twin,
        min(hash(uscs_symbol)) != max(hash(uscs_symbol)) AS uscs_changes,
        min(hash(is1498_symbol)) != max(hash(is1498_symbol)) AS is1498_changes,
        min(hash(aashto_group)) != max(hash(aashto_group)) AS aashto_changes
    FROM trials
    INNER JOIN rulebook USING (entry)
    GROUP BY twin
)

SELECT
    firsts.*,
    rulebook.* EXCLUDE (entry, ungapped_shape),
    if(has_gap, 'gap-graded', ungapped_shape) AS grading_shape,
    CASE WHEN uscs_symbol IS NOT null THEN uscs_changes END AS uscs_is_borderline,
    CASE WHEN is1498_symbol IS NOT null THEN is1498_changes END AS is1498_is_borderline,
    CASE WHEN aashto_group IS NOT null THEN aashto_changes END AS aashto_is_borderline,
    uscs_name IS null OR is1498_symbol IS null OR is1498_group IS null OR aashto_group IS null AS is_incomplete
FROM firsts
INNER JOIN (SELECT twin, entry FROM trials WHERE moves = 0) USING (twin)
INNER JOIN outcomes USING (twin)
INNER JOIN rulebook USING (entry);

CREATE TEMP VIEW classes AS
SELECT * FROM signatures INNER JOIN twin_classes USING (g_key, s_key, p_key, has_grading, has_gap);
