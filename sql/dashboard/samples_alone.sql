-- A frame of samples comes without these two tables.
CREATE TABLE curves (project VARCHAR, sample_id VARCHAR, size_mm DOUBLE, passing_pct DOUBLE, is_used BOOLEAN);

CREATE TABLE findings (project VARCHAR, sample_id VARCHAR, severity VARCHAR, code VARCHAR, message VARCHAR);
