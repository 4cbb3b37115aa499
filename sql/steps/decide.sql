-- The classes that the known values decide outright, and whether a move of 1 in one input would change them.
CREATE TEMP TABLE trials AS
WITH conditions_of_firsts AS MATERIALIZED (SELECT * FROM tried(firsts)),

moved AS (
    SELECT sample, false AS is_moved, g, s, p FROM conditions_of_firsts
    UNION ALL
    SELECT sample, true, moved, s, p
    FROM conditions_of_firsts
    UNPIVOT (moved FOR move IN (more_gravel, less_gravel, more_fines, less_fines))
    WHERE hash(moved) != hash(g)
    UNION ALL
    SELECT sample, true, g, moved, p
    FROM conditions_of_firsts
    UNPIVOT (moved FOR move IN (more_p2, less_p2, more_p425, less_p425))
    WHERE hash(moved) != hash(s)
    UNION ALL
    SELECT sample, true, g, s, moved
    FROM conditions_of_firsts
    UNPIVOT (moved FOR move IN (more_ll, less_ll, more_pi, less_pi))
    WHERE hash(moved) != hash(p)
)

SELECT *, hash(g, s, p) AS entry FROM moved;

-- The rules run once on each distinct set of conditions.
CREATE TEMP TABLE rulebook AS
WITH entries AS (SELECT entry, g, s, p FROM trials WHERE rowid IN (SELECT min(rowid) FROM trials GROUP BY entry)),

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
        sample AS twin,
        any_value(entry) FILTER (NOT is_moved) AS entry,
        min(hash(uscs_symbol)) != max(hash(uscs_symbol)) AS uscs_changes,
        min(hash(is1498_symbol)) != max(hash(is1498_symbol)) AS is1498_changes,
        min(hash(aashto_group)) != max(hash(aashto_group)) AS aashto_changes
    FROM trials
    INNER JOIN rulebook USING (entry)
    GROUP BY sample
)

SELECT
    twin,
    rulebook.* EXCLUDE (entry),
    CASE WHEN uscs_symbol IS NOT null THEN uscs_changes END AS uscs_is_borderline,
    CASE WHEN is1498_symbol IS NOT null THEN is1498_changes END AS is1498_is_borderline,
    CASE WHEN aashto_group IS NOT null THEN aashto_changes END AS aashto_is_borderline
FROM outcomes
INNER JOIN rulebook USING (entry);

CREATE TEMP VIEW classes AS
SELECT * FROM twins INNER JOIN twin_classes USING (twin);
