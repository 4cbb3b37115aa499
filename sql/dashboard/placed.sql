-- Gives each sample its place in every dimension that the page counts or selects by.

-- Where the plasticity chart counts samples in cells, a limit is replaced by the lower edge of its cell.
CREATE TEMP MACRO on_axis(x, axis_end, cell) AS CASE
    WHEN cell IS null THEN least(x, axis_end)
    ELSE cell * least(floor(x / cell), ceil(axis_end / cell) - 1)
END;

CREATE TEMP MACRO depth_band(depth) AS CASE
    WHEN depth < 0.5 THEN '0 to 0.5'
    WHEN depth < 1 THEN '0.5 to 1'
    WHEN depth < 2 THEN '1 to 2'
    WHEN depth < 3 THEN '2 to 3'
    WHEN depth < 5 THEN '3 to 5'
    WHEN depth < 10 THEN '5 to 10'
    WHEN depth < 15 THEN '10 to 15'
    WHEN depth < 20 THEN '15 to 20'
    WHEN depth < 30 THEN '20 to 30'
    WHEN depth < 50 THEN '30 to 50'
    WHEN depth >= 50 THEN '50 or more'
END;

CREATE TEMP TABLE coded AS
SELECT project, sample_id, array_to_string(list_sort(list_distinct(list(code))), ';') AS findings
FROM findings
WHERE sample_id IS NOT null
GROUP BY ALL;

-- Records are spelt in many ways. Case, spaces and a group index make no new row of the matrix.
CREATE TEMP TABLE spellings AS
WITH written AS (
    SELECT
        unnest(recorded_systems()) AS system,
        unnest([*COLUMNS('^recorded_')]) AS recorded,
        unnest([*COLUMNS('_verdict$')]) AS verdict,
        samples
    FROM (SELECT COLUMNS('^recorded_|_verdict$'), count(*) AS samples FROM chosen GROUP BY ALL)
),

tidied AS (
    SELECT
        system,
        recorded,
        if(bool_or(verdict = 'unreadable'), 'unreadable', upper(regexp_replace(recorded, '\s|\(.*', '', 'g'))) AS tidy,
        sum(samples) AS samples
    FROM written
    WHERE verdict IS NOT null
    GROUP BY system, recorded
),

ranked AS (
    SELECT system, tidy, row_number() OVER (PARTITION BY system ORDER BY sum(samples) DESC, tidy) AS rank
    FROM tidied
    GROUP BY system, tidy
)

SELECT tidied.system, recorded, if(rank > 30, 'others', coalesce(class, printable(tidy))) AS label
FROM tidied
INNER JOIN ranked USING (system, tidy)
LEFT JOIN class_order ON tidied.system = class_order.system AND tidy = upper(class);

-- The projects that the page offers. Each one adds rows to the cube, so a large store offers only its largest.
CREATE TEMP TABLE projects AS
SELECT project, if(project = '', '(no project)', printable(project)) AS project_label
FROM chosen
GROUP BY project
QUALIFY
    (SELECT lists_all FROM scales)
    OR row_number() OVER (ORDER BY count(*) DESC, project) <= getvariable('most_splits');

-- The one sieve that is reported with the limits does not make a grading.
CREATE TEMP MACRO tests_in_hand(has_limits, has_grading, has_some_sieves, has_texture, has_water) AS CASE
    WHEN has_limits AND has_grading THEN 'Limits and a grading, in part'
    WHEN has_limits THEN 'Limits only'
    WHEN has_grading THEN 'Grading only'
    WHEN has_texture THEN 'Texture only'
    WHEN has_some_sieves THEN 'Part of a grading'
    WHEN has_water THEN 'Water content only'
    ELSE 'None of these tests'
END;

CREATE TEMP MACRO tests_to_do(lacks_limits, lacks_grading, lacks_curve, has_grading) AS CASE
    WHEN lacks_grading AND has_grading THEN if(lacks_limits, 'limits and more sieves', 'more sieves')
    WHEN lacks_limits AND lacks_grading THEN 'limits and a grading'
    WHEN lacks_limits AND lacks_curve THEN 'limits, Cu and Cc'
    WHEN lacks_limits THEN 'limits'
    WHEN lacks_grading THEN 'a grading'
    WHEN lacks_curve THEN 'Cu and Cc'
    ELSE 'fuller tests'
END;

-- `samples_table` is `chosen` or `listed`.
CREATE TEMP MACRO with_dimensions(samples_table) AS TABLE
SELECT
    unplaced.*,
    status != 'ok' AS is_doubtful,
    coalesce(project_label, '(all others)') AS project_choice,
    CASE
        WHEN is_classified THEN null
        WHEN status = 'error' THEN 'A faulty value: needs correcting'
        WHEN missing_tests IS null AND uscs_symbol IS null THEN 'A row of a log: it has no test'
        ELSE tests_in_hand(
            coalesce(liquid_limit, plastic_limit, plasticity_index) IS NOT null,
            fines_pct IS NOT null,
            coalesce(fines_max_pct, gravel_pct, d60_mm) IS NOT null,
            usda_texture IS NOT null,
            water_content_pct IS NOT null
        ) || ': needs ' || tests_to_do(
            'atterberg_limits' IN missing_tests, 'grading' IN missing_tests, 'grading_curve' IN missing_tests,
            fines_pct IS NOT null
        )
    END AS gap,
    CASE
        WHEN is_charted(liquid_limit, plasticity_index)
            THEN if(liquid_limit > ll_end OR plasticity_index > pi_end, 'beyond', 'charted')
        WHEN is_non_plastic OR plasticity_index = 0 THEN 'non-plastic'
        ELSE 'unknown'
    END AS limits,
    CASE WHEN is_charted(liquid_limit, plasticity_index) THEN on_axis(liquid_limit, ll_end, cell) END AS ll,
    CASE WHEN is_charted(liquid_limit, plasticity_index) THEN on_axis(plasticity_index, pi_end, cell) END AS pi,
    CASE WHEN split_value IS null THEN '(blank)' ELSE coalesce(splits.split, '(all others)') END AS split,
    depth_band(depth_m) AS depth,
    coded.findings
FROM query_table(samples_table) AS unplaced
CROSS JOIN scales
LEFT JOIN projects USING (project)
LEFT JOIN splits ON split_key_of(split_value) = split_key
LEFT JOIN coded USING (project, sample_id);
