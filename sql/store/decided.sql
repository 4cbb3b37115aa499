-- A decision answers one question: this recorded class against this computed one. When either changes, it lapses.
CREATE VIEW audit AS
SELECT
    audit_parts.project,
    audit_parts.sample_id,
    audit_parts.system,
    audit_parts.recorded,
    audit_parts.computed,
    verdict,
    cause,
    source_file,
    source_sheet,
    source_row,
    decisions.decision,
    decisions.note,
    CASE
        WHEN decisions.decision = 'recorded' THEN audit_parts.recorded
        WHEN decisions.decision = 'computed' OR verdict = 'agrees' THEN audit_parts.computed
    END AS accepted,
    decisions.reviewer,
    decisions.taken_at::TIMESTAMP AS decided_at
FROM workings.audit_parts
LEFT JOIN workings.decisions
    ON audit_parts.project = decisions.project
    AND audit_parts.sample_id = decisions.sample_id
    AND audit_parts.system = decisions.system
    AND audit_parts.recorded = decisions.recorded
    AND audit_parts.computed IS NOT DISTINCT FROM decisions.computed;
