-- The little arithmetic that the rules need.

-- Six decimals, so that 20.1 - 13.1 is 7 when it meets a limit.
CREATE MACRO exact(x) AS floor(x * 1e6 + 5e-1) / 1e6;

-- Halves go up.
CREATE MACRO whole(x) AS floor(x + 5e-1);

CREATE MACRO a_line(ll) AS 0.73 * (ll - 20);

CREATE MACRO above_a_line(ll, pi) AS exact(pi - a_line(ll));

-- Unlike least and greatest, this keeps an unknown value unknown.
CREATE MACRO clamp(x, low, high) AS CASE WHEN x < low THEN low WHEN x > high THEN high ELSE x END;

-- True or false when the whole range agrees; NULL when the limit lies inside it.
CREATE MACRO range_at_most(low, high, ceiling) AS CASE WHEN high <= ceiling THEN true WHEN low > ceiling THEN false END;

-- Unlike `if`, this gives NULL where the condition is unknown.
CREATE MACRO either(holds, if_so, if_not) AS CASE holds WHEN true THEN if_so WHEN false THEN if_not END;

CREATE MACRO sole(classes) AS CASE WHEN len(classes) = 1 THEN classes[1] END;

CREATE MACRO capitalised(words) AS upper(words[1]) || words[2:];
