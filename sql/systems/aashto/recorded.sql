-- How a recorded AASHTO group is read, and where it parts from the computed one.

-- The group index in brackets and a state's letter, as in A-4a, are dropped.
CREATE MACRO aashto_part(code) AS CASE
    WHEN code IN ('1A', '1B') THEN 'A-1-' || lower(code[2])
    WHEN regexp_full_match(code, '(2[4-7]|7[56])[AB]?') THEN 'A-' || code[1] || '-' || code[2]
    WHEN regexp_full_match(code, '[1-8][AB]?') THEN 'A-' || code[1]
END;

CREATE MACRO aashto_parts(written) AS invoke(lambda found: one_or_two(found), list_transform(
    string_split(ltrim(regexp_replace(
        regexp_replace(upper(written), '[(\[]\s*\d*\s*[)\]]|\bOR\b|[^A-Za-z0-9]', '', 'g'), 'A(\d)', '|#\1', 'g'
    ), '|'), '|'),
    lambda code: CASE WHEN code[1] = '#' THEN aashto_part(code[2:]) END
));

CREATE MACRO is_granular(aashto_group) AS aashto_group[3] IN ('1', '2', '3');

CREATE MACRO group_cause(recorded, computed, codes) AS CASE
    WHEN 'A-8' IN (recorded, computed) THEN ['1', 'organic matter']
    WHEN is_granular(recorded) != is_granular(computed) THEN ['2', '35 % fines']
    WHEN recorded IN ('A-1', 'A-2', 'A-7') AND starts_with(computed, recorded) THEN ['6', 'subgroup not recorded']
    WHEN starts_with(recorded, 'A-1') AND NOT aashto_meets(codes.aashto, 'pi_at_most_6') THEN ['4', 'a PI limit']
    WHEN recorded = 'A-3' AND NOT aashto_meets(codes.aashto, 'pi_is_0') THEN ['4', 'a PI limit']
    -- PI alone parts A-2-6 and A-2-7 from A-1, and A-2-4 from a fine sand that is A-3.
    WHEN recorded IN ('A-2-6', 'A-2-7') AND computed[3] = '1' THEN ['4', 'a PI limit']
    WHEN recorded[3] = '2' AND computed = 'A-3' THEN ['4', 'a PI limit']
    -- Either more plasticity or a finer grading would take A-1 to A-2: PI is named where it is near its limit.
    WHEN recorded[3] = '2' AND computed[3] = '1' AND uscs_meets(codes.uscs, 'pi_at_least_4') THEN ['4', 'a PI limit']
    WHEN recorded[3] IN ('1', '3') OR computed[3] IN ('1', '3') THEN ['3', 'grading']
    WHEN recorded[3] = '7' AND computed[3] = '7' THEN ['6', 'a PI limit']
    WHEN regexp_matches(recorded, '^A-(2-)?[45]') != regexp_matches(computed, '^A-(2-)?[45]') THEN ['4', 'a PI limit']
    ELSE ['5', 'an LL limit']
END;

CREATE MACRO aashto_cause(parts, class, by_clay, codes) AS
group_cause([part FOR part IN parts IF part != class][1], class, codes);
