-- The views of `soilbatch audit`.
CREATE TEMP MACRO verdicts_by(heading) AS TABLE
SELECT
    COLUMNS(lambda name: name = heading),
    count(*) AS recorded,
    count(*) FILTER (verdict = 'agrees') AS agrees,
    count(*) FILTER (verdict = 'partly') AS partly,
    count(*) FILTER (verdict = 'borderline') AS borderline,
    count(*) FILTER (verdict = 'differs') AS differs,
    count(*) FILTER (verdict = 'unverifiable') AS unverifiable,
    count(*) FILTER (verdict = 'unreadable') AS unreadable
FROM audit
WHERE verdict IS NOT null
GROUP BY ALL;

CREATE TEMP VIEW audit_by_system AS
SELECT * FROM verdicts_by('system') ORDER BY list_position(system_names(), system);

CREATE TEMP VIEW audit_by_source AS
SELECT * FROM verdicts_by('source_file') ORDER BY differs DESC, source_file;

CREATE TEMP VIEW audit_changes AS
SELECT system, mode(recorded ORDER BY recorded) AS recorded, computed, verdict, cause, count(*) AS samples
FROM audit
WHERE verdict IN ('differs', 'borderline', 'partly')
GROUP BY system, upper(audit.recorded), computed, verdict, cause
ORDER BY samples DESC, system, recorded, computed, verdict, cause;

-- A test settles a sample when it is the only one missing.
CREATE TEMP VIEW audit_retests AS
SELECT test, count(*) FILTER (is_alone) AS would_settle, count(*) AS needed_by
FROM (SELECT unnest(missing_tests) AS test, len(missing_tests) = 1 AS is_alone FROM samples)
GROUP BY test
ORDER BY would_settle DESC, needed_by DESC, test;

CREATE TEMP VIEW audit_unreadable AS
SELECT
    mode(recorded ORDER BY recorded) AS recorded,
    string_agg(DISTINCT system, ', ' ORDER BY system) AS systems,
    count(*) AS samples,
    mode(computed ORDER BY computed) AS mostly_computed_as
FROM audit
WHERE verdict = 'unreadable'
GROUP BY lower(audit.recorded)
ORDER BY samples DESC, recorded;

CREATE TEMP VIEW audit_decisions AS
SELECT decision, count(*) AS classes
FROM (
    SELECT
        if(decision NOT IN ('recorded', 'computed', 'retest'), 'another class', coalesce(decision, 'open')) AS decision
    FROM audit
    WHERE verdict != 'agrees' OR decision IS NOT null
)
GROUP BY decision
ORDER BY list_position(['recorded', 'computed', 'another class', 'retest', 'open'], decision);

-- What a reviewer said before the recorded or the computed class changed.
CREATE TEMP VIEW lapsed AS
SELECT
    project,
    sample_id,
    system,
    arg_max(
        format('{} against {}: ', coalesce(recorded, 'no record'), coalesce(computed, 'no class'))
        || concat_ws('; ', decision, note),
        taken_at
    ) AS lapsed_decision
FROM workings.decisions
ANTI JOIN audit USING (project, sample_id, system, decision)
WHERE decision IS NOT null
GROUP BY project, sample_id, system;

CREATE TEMP VIEW audit_review AS
SELECT
    project,
    sample_id,
    location_id,
    chainage_m,
    road_side,
    depth_m,
    system,
    recorded,
    computed,
    verdict,
    cause,
    decision,
    note,
    reviewer,
    CASE verdict
        WHEN 'differs' THEN 'check the values, then correct the class'
        WHEN 'unreadable' THEN 'look up what was meant'
        WHEN 'unverifiable' THEN 'retest'
        WHEN 'borderline' THEN 'keep: it is a boundary call'
        WHEN 'partly' THEN 'keep, or complete the class'
    END AS action,
    candidates,
    missing_tests,
    gravel_pct,
    sand_pct,
    fines_pct,
    liquid_limit,
    plastic_limit,
    plasticity_index,
    cu,
    cc,
    p2_pct,
    p425_pct,
    usda_sand_pct,
    usda_silt_pct,
    usda_clay_pct,
    description,
    status,
    lapsed_decision,
    audit.source_file,
    audit.source_sheet,
    audit.source_row,
    getvariable('as_of')::VARCHAR AS as_of
FROM audit
INNER JOIN result_columns USING (project, sample_id)
LEFT JOIN candidates_by_system('result_columns') USING (project, sample_id, system)
LEFT JOIN lapsed USING (project, sample_id, system)
WHERE verdict != 'agrees' OR decision IS NOT null
ORDER BY
    list_position(['differs', 'unreadable', 'unverifiable', 'borderline', 'partly'], verdict),
    audit.source_file, audit.source_sheet, audit.source_row, system;
