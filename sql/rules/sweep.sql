-- Trying a whole range of values. Every limit of every system is a multiple of 0.5. The ends of a range, with the
-- values on and just beside each such multiple inside it, therefore reach every class that the range can reach.
-- `ticks` numbers those values, three to each multiple, and `at_tick` gives the value that a number stands for.

-- No limit lies further than `span` from the low end.
CREATE MACRO ticks(low, high, span := 100) AS CASE
    WHEN low >= high THEN [0]
    ELSE [0, 99999, null] || range(3 * ceil(2 * low)::BIGINT, 3 * floor(2 * least(high, low + span))::BIGINT + 3)
END;

-- The null tick stands for `extra`: one more value to try, which is no such multiple.
CREATE MACRO at_tick(tick, low, high, extra := 0) AS
clamp(coalesce(tick // 3 / 2 + (tick % 3 - 1) * 1e-6, extra), low, high);
