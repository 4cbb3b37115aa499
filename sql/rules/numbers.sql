-- The little arithmetic that the rules need.

-- Six decimals, so that 20.1 - 13.1 is 7 when it meets a limit.
CREATE MACRO exact(x) AS floor(x::DOUBLE * 1e6 + 0.5) / 1e6;

-- Halves go up.
CREATE MACRO whole(x) AS floor(x + 0.5);

CREATE MACRO a_line(ll) AS 0.73 * (ll - 20);

CREATE MACRO above_a_line(ll, pi) AS exact(pi - a_line(ll));

-- IS 1498 clause 3.5.4: on a line of the chart, or practically on it.
CREATE MACRO is_on_line(distance, tolerance) AS abs(distance) < greatest(tolerance, 1e-9);

-- Unlike least and greatest, this keeps an unknown value unknown.
CREATE MACRO clamp(x, low, high) AS CASE WHEN x < low THEN low WHEN x > high THEN high ELSE x END;

-- True or false when the whole range agrees; NULL when the limit lies inside it.
CREATE MACRO range_at_most(low, high, ceiling) AS CASE WHEN high <= ceiling THEN true WHEN low > ceiling THEN false END;

-- Every limit of every system is a multiple of 0.5. The ends of a range, with the values on and just beside each
-- such multiple inside it, therefore reach every class that the range can reach. No limit lies beyond `span`.
CREATE MACRO sweep(low, high, span := 100) AS CASE
    WHEN low >= high THEN [low]
    ELSE [low, high] || list_filter(
        flatten(list_transform(
            range(ceil(2 * low)::BIGINT, floor(2 * least(high, low + span))::BIGINT + 1),
            lambda halves: [halves / 2 - 1e-6, halves / 2, halves / 2 + 1e-6]
        )),
        lambda step: step > low AND step < high
    )
END;

CREATE MACRO sole(classes) AS CASE WHEN len(classes) = 1 THEN classes[1] END;
