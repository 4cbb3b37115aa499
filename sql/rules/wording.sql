-- The phrases that reports/explain.sql is made of.

-- Two decimals, or more where two would make a value look as if it were on a limit: 49.996 is not 50.
CREATE MACRO shown(x) AS invoke(
    lambda value: regexp_replace(format(if(round(value, 2) % 0.25 = 0, '{:.6f}', '{:.2f}'), value), '\.?0+$', ''),
    x::DOUBLE
);

CREATE MACRO span(low, high) AS if(low = high, shown(low), shown(low) || ' to ' || shown(high));

CREATE MACRO at_both_ends(at_low, at_high) AS CASE WHEN at_low = at_high THEN at_low END;

CREATE MACRO graded(symbol) AS coalesce(either(symbol[2] = 'W', ': well-graded', ': poorly graded'), '');

CREATE MACRO fitting(fits) AS coalesce(either(fits, 'fits', 'does not fit'), 'open');

CREATE MACRO rounded(label, x) AS CASE WHEN x != whole(x) THEN label || ' ' || shown(x) || ' → ' || shown(whole(x)) END;

-- The granular groups that have an index use the second term alone.
CREATE MACRO index_sum(is_granular, fines, ll, pi) AS invoke(
    lambda total: 'the index is '
    || if(is_granular, '', format('({} − 35)(0.2 + 0.005 ({} − 40)) + ', shown(fines), shown(ll)))
    || format('0.01 ({} − 15)({} − 10)', shown(fines), shown(pi)) || CASE
        WHEN is_granular AND total = 0 THEN ', which counts as 0'
        WHEN total < 0 THEN ' = ' || shown(total) || ', which counts as 0'
        WHEN total != whole(total) THEN ' = ' || shown(total) || ', rounded to ' || shown(whole(total))
        ELSE ' = ' || shown(total)
    END,
    aashto_index_sum(fines, ll, pi)
);
