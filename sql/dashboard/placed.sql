-- Each chosen sample with its place in every dimension that the page counts or selects by.

-- Past some thousands of samples a limit gives way to the lower edge of its cell.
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
        unnest(['is1498', 'uscs', 'aashto']) AS system,
        unnest([recorded_is1498, recorded_uscs, recorded_aashto]) AS recorded,
        unnest([is1498_verdict, uscs_verdict, aashto_verdict]) AS verdict,
        samples
    FROM (
        SELECT
            recorded_is1498, recorded_uscs, recorded_aashto, is1498_verdict, uscs_verdict, aashto_verdict,
            count(*) AS samples
        FROM chosen
        GROUP BY ALL
    )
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

SELECT tidied.system, recorded, if(rank > 30, 'others', coalesce(class, tidy)) AS label
FROM tidied
INNER JOIN ranked USING (system, tidy)
LEFT JOIN class_order ON tidied.system = class_order.system AND tidy = upper(class);

CREATE TEMP VIEW placed AS
SELECT
    chosen.*,
    coalesce(is1498_group::VARCHAR, 'none') AS is1498,
    coalesce(uscs_symbol::VARCHAR, 'none') AS uscs,
    coalesce(aashto_group::VARCHAR, 'none') AS aashto,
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
    coded.findings,
    status != 'ok' AS is_doubtful,
    coalesce(
        is1498_verdict = 'differs' OR uscs_verdict = 'differs'
        OR aashto_verdict = 'differs' OR usda_verdict = 'differs',
        false
    ) AS differs,
    is1498_spelling.label AS is1498_record,
    uscs_spelling.label AS uscs_record,
    aashto_spelling.label AS aashto_record
FROM chosen
CROSS JOIN scales
LEFT JOIN splits ON split_key_of(split_value) = split_key
LEFT JOIN coded USING (project, sample_id)
LEFT JOIN (FROM spellings WHERE system = 'is1498') AS is1498_spelling ON recorded_is1498 = is1498_spelling.recorded
LEFT JOIN (FROM spellings WHERE system = 'uscs') AS uscs_spelling ON recorded_uscs = uscs_spelling.recorded
LEFT JOIN (FROM spellings WHERE system = 'aashto') AS aashto_spelling ON recorded_aashto = aashto_spelling.recorded;
