-- A decision answers one question: this recorded class against this computed one. When either changes, it lapses.
CREATE VIEW audit AS
WITH unrecorded AS (
    -- A reviewer may also decide on a sample that has no recorded class.
    SELECT project, sample_id, system, class AS computed, source_file, source_sheet, source_row
    FROM by_system('workings.sample_parts')
    SEMI JOIN (FROM workings.decisions WHERE recorded IS null AND decision IS NOT null)
        USING (project, sample_id, system)
    ANTI JOIN workings.audit_parts USING (project, sample_id, system)
),

questions AS (FROM workings.audit_parts UNION ALL BY NAME FROM unrecorded)

SELECT
    questions.project,
    questions.sample_id,
    questions.system,
    questions.recorded,
    questions.computed,
    verdict,
    cause,
    source_file,
    source_sheet,
    source_row,
    decisions.decision,
    decisions.note,
    CASE
        WHEN decisions.decision = 'recorded' THEN questions.recorded
        WHEN decisions.decision NOT IN ('computed', 'retest') THEN decisions.decision
        WHEN decisions.decision = 'computed' OR verdict = 'agrees' THEN questions.computed
    END AS accepted,
    decisions.reviewer,
    decisions.taken_at::TIMESTAMP AS decided_at
FROM questions
LEFT JOIN workings.decisions
    ON questions.project = decisions.project
    AND questions.sample_id = decisions.sample_id
    AND questions.system = decisions.system
    AND questions.recorded IS NOT DISTINCT FROM decisions.recorded
    AND questions.computed IS NOT DISTINCT FROM decisions.computed
WHERE questions.recorded IS NOT null OR decisions.decision IS NOT null;
