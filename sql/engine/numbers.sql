-- The little arithmetic that the rules need. Each macro takes numbers and gives one, in DuckDB and in PostgreSQL.

-- Six decimals, so that 20.1 - 13.1 is 7 when it meets a limit.
CREATE MACRO exact(x) AS floor(x * 1e6 + 5e-1) / 1e6;

-- Halves go up.
CREATE MACRO whole(x) AS floor(x + 5e-1);

-- Unlike least and greatest, this keeps an unknown value unknown.
CREATE MACRO clamp(x, low, high) AS CASE WHEN x < low THEN low WHEN x > high THEN high ELSE x END;

-- A value that cannot be right counts as unknown.
CREATE MACRO if_within(x, low, high) AS CASE WHEN x BETWEEN low AND high THEN exact(x) END;

-- One missing share is what the other two leave.
CREATE MACRO share_of_100(own, one, other) AS if_within(coalesce(own, exact(100 - one - other)), 0, 100);

-- A non-plastic soil with no liquid limit falls in the lowest band of every system.
CREATE MACRO charted_ll(ll, pi) AS CASE WHEN ll > 0 THEN ll WHEN pi = 0 THEN 0 END;
