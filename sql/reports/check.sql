-- What `soilbatch check` knows of a quantity, and whether that meets a requirement.
-- docs/specifications.md has the rules.
-- A number is known as a range, from `least` to `most`. A class is known as a list of the `possible` ones.
CREATE TEMP TABLE checked AS
SELECT row_number() OVER () AS _row, *
FROM chosen_samples;

CREATE TEMP TABLE assumed AS SELECT DISTINCT project, sample_id FROM findings WHERE code = 'assumed_non_plastic';

CREATE TEMP MACRO figure(x) AS printf('%.6g', round(x, 4));

CREATE TEMP MACRO with_ranges(t) AS TABLE
SELECT _row, least, most, CASE
    WHEN least = most THEN figure(least)
    ELSE figure(least) || ' to ' || figure(most)
END AS value
FROM query_table(t);

CREATE TEMP MACRO of_sieve(size_mm) AS TABLE
WITH found AS (SELECT _row, least, most FROM checked INNER JOIN passing_range(size_mm) USING (project, sample_id))

FROM with_ranges(found);

-- A column that is read off the curve, as a share of the part under 75 mm.
CREATE TEMP MACRO of_curve(name, size_mm) AS TABLE
WITH own AS (SELECT _row, 1 - coalesce(oversize_pct, 0) / 100 AS soil, COLUMNS([name]) AS value FROM checked),

found AS (
    SELECT
        _row,
        coalesce(own.value, exact(least / nullif(soil, 0))) AS least,
        coalesce(own.value, if(most / nullif(soil, 0) > 100, 100, exact(most / nullif(soil, 0)))) AS most
    FROM own
    INNER JOIN of_sieve(size_mm) USING (_row)
)

FROM with_ranges(found);

CREATE TEMP MACRO of_fraction(name) AS TABLE
WITH ends AS (
    SELECT
        _row,
        sand_pct,
        [coalesce(gravel_pct, gravel_min_pct), coalesce(gravel_pct, gravel_max_pct)] AS gravel,
        [coalesce(fines_pct, fines_min_pct), coalesce(fines_pct, fines_max_pct)] AS fines,
        [exact(100 - gravel[2] - fines[2]), exact(100 - gravel[1] - fines[1])] AS sand
    FROM checked
),

chosen AS (
    SELECT _row, CASE name
        WHEN 'gravel_pct' THEN gravel
        WHEN 'fines_pct' THEN fines
        ELSE [coalesce(sand_pct, if(sand[1] < 0, 0, sand[1])), coalesce(sand_pct, sand[2])]
    END AS ends
    FROM ends
),

found AS (SELECT _row, ends[1] AS least, ends[2] AS most FROM chosen)

FROM with_ranges(found);

-- A soil that was tested as non-plastic meets any maximum of LL, if it has no LL. One that is assumed so has no limits.
CREATE TEMP MACRO of_limit(name, has_minimum) AS TABLE
WITH own AS (
    SELECT _row, is_non_plastic, assumed.sample_id IS NOT null AS is_assumed, COLUMNS([name]) AS given
    FROM checked
    LEFT JOIN assumed USING (project, sample_id)
)

SELECT
    _row,
    if(is_assumed AND coalesce(given, 0) = 0, null, given) AS least,
    if(is_non_plastic AND NOT is_assumed AND given IS null AND NOT has_minimum, 0, least) AS most,
    CASE
        WHEN is_assumed AND least IS null THEN 'not tested, and only assumed to be non-plastic'
        WHEN is_non_plastic AND coalesce(given, 0) = 0 THEN 'non-plastic'
        ELSE figure(given)
    END AS value
FROM own;

-- Any other column. Text such as '>30' is a bound.
CREATE TEMP MACRO of_number(name) AS TABLE
WITH own AS (SELECT _row, trim(COLUMNS([name])::VARCHAR) AS cell FROM checked),

parsed AS (SELECT *, nullif(try_cast(trim(cell, '<>=≤≥% ') AS DOUBLE), 'NaN'::DOUBLE) AS number FROM own)

SELECT
    _row,
    CASE WHEN cell[1] NOT IN ('<', '≤') THEN number + if(regexp_matches(cell, '^>[^=]'), 1e-9, 0) END AS least,
    CASE WHEN cell[1] NOT IN ('>', '≥') THEN number - if(regexp_matches(cell, '^<[^=]'), 1e-9, 0) END AS most,
    coalesce(if(least = most, figure(number), null), cell) AS value
FROM parsed;

CREATE TEMP MACRO is_within(lowest, highest, minimum, maximum) AS (
    CASE
        WHEN highest < minimum OR lowest > maximum THEN false
        WHEN (minimum IS null OR lowest >= minimum) AND (maximum IS null OR highest <= maximum) THEN true
    END
);

-- `candidates` names the column that holds what an undecided record allows.
CREATE TEMP MACRO of_class(name, candidates) AS TABLE
WITH own AS (
    SELECT _row, may_be_organic, trim(COLUMNS([name])::VARCHAR) AS class, COLUMNS([candidates]) AS others FROM checked
)

SELECT
    _row,
    may_be_organic,
    if(class IS null, try_cast(others AS VARCHAR[]), [class]) AS possible,
    list_aggregate(possible, 'string_agg', ' or ') AS value
FROM own;

-- NULL where some of the possible classes are listed and some are not.
CREATE TEMP MACRO is_listed(possible, listed) AS CASE
    WHEN list_has_all(listed, [lower(class) FOR class IN possible]) AND len(possible) > 0 THEN true
    WHEN NOT list_has_any(listed, [lower(class) FOR class IN possible]) AND len(possible) > 0 THEN false
END;

-- `outcomes` has a row for each sample and requirement: `_row`, `requirement`, `is_met` and `reason`.
CREATE TEMP MACRO results_of(outcomes) AS TABLE
SELECT
    any_value(project) AS project,
    any_value(sample_id) AS sample_id,
    CASE WHEN bool_or(NOT is_met) THEN 'fail' WHEN bool_and(is_met IS true) THEN 'pass' ELSE 'undecided' END AS result,
    string_agg(reason, '; ' ORDER BY is_met NULLS LAST, requirement) FILTER (is_met IS NOT true) AS reasons
FROM query_table(outcomes)
INNER JOIN checked USING (_row)
GROUP BY _row
ORDER BY _row;
