-- Of several decisions on one question, the last stands.
CREATE TABLE workings.decisions AS
SELECT project, sample_id, system, recorded, computed, decision, note, reviewer, taken_at
FROM (SELECT *, row_number() OVER () AS place FROM workings.every_decision)
WHERE sample_id IS NOT null
QUALIFY place = max(place) OVER (PARTITION BY project, sample_id, system, recorded, computed);

DROP VIEW workings.every_decision;
