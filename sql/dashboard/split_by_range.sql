-- A column of many different numbers splits the groups by even ranges.
SET VARIABLE split_step = (
    SELECT round_step(greatest((max(split_value)::DOUBLE - min(split_value)::DOUBLE) / 12, 1e-6))
    FROM chosen
    WHERE isfinite(split_value)
);

CREATE TEMP MACRO split_key_of(split_value) AS floor(round(split_value / getvariable('split_step'), 6));

CREATE TEMP TABLE splits AS
SELECT
    split_key,
    printf('%.10g to %.10g', split_key * step, (split_key + 1) * step) AS split,
    split_key AS place
FROM (SELECT DISTINCT split_key_of(split_value) AS split_key FROM chosen WHERE isfinite(split_value))
CROSS JOIN (SELECT getvariable('split_step') AS step);
