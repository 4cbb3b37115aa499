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
GROUP BY ALL;

CREATE TEMP VIEW audit_by_system AS
SELECT * FROM verdicts_by('system') ORDER BY list_position(['is1498', 'uscs', 'aashto', 'usda'], system);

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

CREATE TEMP VIEW audit_review AS
SELECT
    audit.* EXCLUDE (source_file, source_sheet, source_row),
    CASE audit.verdict
        WHEN 'differs' THEN 'check the values, then correct the class'
        WHEN 'unreadable' THEN 'look up what was meant'
        WHEN 'unverifiable' THEN 'retest'
        WHEN 'borderline' THEN 'keep: it is a boundary call'
        WHEN 'partly' THEN 'keep, or complete the class'
    END AS action,
    CASE audit.system
        WHEN 'uscs' THEN uscs_candidates WHEN 'is1498' THEN is1498_candidates WHEN 'aashto' THEN aashto_candidates
    END AS candidates,
    missing_tests,
    location_id,
    depth_m,
    gravel_pct,
    sand_pct,
    fines_pct,
    liquid_limit,
    plasticity_index,
    status,
    audit.source_file,
    audit.source_sheet,
    audit.source_row
FROM audit
INNER JOIN samples USING (project, sample_id)
WHERE audit.verdict != 'agrees'
ORDER BY
    list_position(['differs', 'unreadable', 'unverifiable', 'borderline', 'partly'], audit.verdict),
    audit.source_file, audit.source_sheet, audit.source_row, audit.system;
