-- What the whole of `chosen` settles: the ends of the plasticity chart, and the width of its cells.
CREATE TEMP MACRO is_charted(ll, pi) AS coalesce(ll > 0 AND pi > 0, false);

-- 1, 2, 5 or 10 times a power of ten, and no less than `least_step`.
CREATE TEMP MACRO round_step(least_step) AS list_filter(
    [factor * pow(10, floor(log10(least_step))) FOR factor IN [1, 2, 5, 10]], lambda step: step >= least_step
)[1];

CREATE TEMP TABLE scales AS
WITH limits AS MATERIALIZED (
    SELECT liquid_limit, plasticity_index FROM chosen WHERE is_charted(liquid_limit, plasticity_index)
),

-- A limit far above the rest is drawn at the edge, and does not stretch the axes.
ends AS (
    SELECT
        greatest(100, 10 * ceil(max(liquid_limit) / 10)) AS ll_end,
        greatest(60, 10 * ceil(max(plasticity_index) FILTER (plasticity_index <= u_line(liquid_limit)) / 10)) AS pi_end
    FROM limits
    WHERE liquid_limit <= (SELECT greatest(150, 3 * quantile_disc(liquid_limit, 0.5)) FROM limits)
)

SELECT
    samples,
    has_records,
    ll_end,
    pi_end,
    CASE WHEN samples > getvariable('most_drawn') THEN round_step(ll_end / 75) END AS cell
FROM ends
CROSS JOIN (
    SELECT
        count(*) AS samples,
        count(coalesce(is1498_verdict, uscs_verdict, aashto_verdict, usda_verdict)) > 0 AS has_records
    FROM chosen
);
