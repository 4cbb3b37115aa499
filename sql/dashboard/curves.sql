-- The grading curves to draw: all of them, or the same scattered few each time. One sieve, or reported fractions
-- alone, make no curve.
CREATE TEMP TABLE curve_points AS
SELECT project, sample_id, size_mm, passing_pct, method
FROM curves
SEMI JOIN (FROM listed WHERE is_drawn) USING (project, sample_id)
WHERE is_used AND size_mm > 0;

CREATE TEMP TABLE graded AS
SELECT project, sample_id
FROM curve_points
GROUP BY ALL
HAVING count(*) FILTER (method != 'fractions') > 1;

SET VARIABLE curves_drawn = (SELECT most_drawn FROM scales);

CREATE TEMP TABLE drawn_curves AS
WITH picked AS (
    SELECT project, sample_id
    FROM graded
    ORDER BY hash(sample_id, project)
    LIMIT getvariable('curves_drawn')
),

measured AS MATERIALIZED (
    SELECT project, sample_id, size_mm, passing_pct
    FROM curve_points
    SEMI JOIN picked USING (project, sample_id)
),

traced AS (
    SELECT
        project,
        sample_id,
        list(printf('%.3g', size_mm)::DOUBLE ORDER BY size_mm) AS size_mm,
        list(round(passing_pct, 1) ORDER BY size_mm) AS passing_pct
    FROM measured
    GROUP BY ALL
),

segments AS (
    SELECT
        *,
        lead(size_mm) OVER by_size AS next_size,
        lead(passing_pct) OVER by_size AS next_passing
    FROM measured
    WINDOW by_size AS (PARTITION BY project, sample_id ORDER BY size_mm)
),

-- An envelope needs all its curves at the same sizes. A curve is extended only where everything passes.
resampled AS (
    SELECT
        project,
        sample_id,
        list(common ORDER BY common) AS common_size_mm,
        list(round(
            passing_pct + coalesce((next_passing - passing_pct) * ln(common / size_mm) / ln(next_size / size_mm), 0)
        )::INTEGER ORDER BY common) AS common_passing_pct
    FROM segments
    CROSS JOIN unnest([0.002, 0.006, 0.02, 0.075, 0.15, 0.425, 1, 2, 4.75, 10, 20, 40, 75]::DOUBLE[]) AS sizes (common)
    WHERE common >= size_mm AND coalesce(common < next_size, common = size_mm OR passing_pct >= 100)
    GROUP BY ALL
)

SELECT *
FROM traced
LEFT JOIN resampled USING (project, sample_id);
