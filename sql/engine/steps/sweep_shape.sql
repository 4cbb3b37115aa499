-- The codes that each range of shapes allows.
WITH by_cu AS (SELECT *, unnest(points(coalesce(cu, 1), coalesce(cu, 1e7), cu_limits())) AS tried_cu FROM ranges),

by_cc AS (SELECT *, unnest(points(coalesce(cc, 0), coalesce(cc, 1e7), cc_limits())) AS tried_cc FROM by_cu),

by_p2 AS (SELECT *, unnest(points(p2_min, p2_max, p2_limits())) AS p2 FROM by_cc),

by_p425 AS (SELECT *, unnest(points(p425_min, p425_max, p425_limits())) AS p425 FROM by_p2),

tried AS (
    SELECT row, tried_cu AS cu, tried_cc AS cc, p2 AS p2_min, p2 AS p2_max, p425 AS p425_min, p425 AS p425_max
    FROM by_p425
)

SELECT DISTINCT row, COLUMNS('_code$') FROM shape_codes(tried);
