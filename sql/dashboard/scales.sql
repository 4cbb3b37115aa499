-- One row about all of `chosen`: whether each sample is listed, and the axes and cells of the plasticity chart.
CREATE TEMP TABLE scales AS
WITH limits AS MATERIALIZED (
    SELECT liquid_limit, plasticity_index FROM chosen WHERE is_charted(liquid_limit, plasticity_index)
),

-- A limit far above the rest, or a PI above the U-line, does not stretch the axes: it is drawn at the edge.
ends AS (
    SELECT
        greatest(100, 10 * ceil(max(liquid_limit) / 10)) AS ll_end,
        greatest(
            60, 10 * ceil(max(plasticity_index) FILTER (plasticity_index <= 0.9 * (liquid_limit - 8)) / 10)
        ) AS pi_end
    FROM limits
    WHERE liquid_limit <= (SELECT greatest(150, 3 * quantile_disc(liquid_limit, 0.5)) FROM limits)
),

totals AS (
    SELECT
        count(*) AS samples,
        count(*) <= getvariable('most_listed') AS lists_all,
        count(*) FILTER (is_charted(liquid_limit, plasticity_index)) AS charted,
        count(coalesce(*COLUMNS('_verdict$'))) > 0 AS has_records
    FROM chosen
)

SELECT
    samples,
    lists_all,
    has_records,
    ll_end,
    pi_end,
    if(lists_all, getvariable('most_drawn'), getvariable('drawn_of_many')) AS most_drawn,
    CASE WHEN charted > most_drawn OR NOT lists_all THEN round_step(ll_end / 75) END AS cell
FROM ends
CROSS JOIN totals;
