-- Comparing the parts of a recorded class with a computed one, and naming the decision at which the two part.

CREATE MACRO class_parts(system, class) AS CASE
    WHEN system IN ('uscs', 'is1498') THEN list_sort(string_split(upper(class), '-'))
    WHEN class != '' THEN [class]
END;

-- A-7 is the parent of A-7-6.
CREATE MACRO names_class(part, class) AS lower(part) = lower(class) OR (part[1:2] = 'A-' AND starts_with(class, part));

CREATE MACRO is_recorded_class(system, parts, class) AS
parts = class_parts(system, class) OR (len(parts) = 1 AND names_class(parts[1], class));

-- The record is the class, a part of it or its parent.
CREATE MACRO fits_class(system, parts, class) AS
is_recorded_class(system, parts, class) OR (len(parts) = 1 AND list_contains(class_parts(system, class), parts[1]));

-- What a class would be if the soil were organic: CI-MI would be OI, and SC-CI would be SC-OI.
CREATE MACRO as_organic(class) AS regexp_replace(
    regexp_replace(class, '[CM]([LIH])', 'O\1', 'g'), '^(OL)-OL$|^(OI)-OI$|^(OH)-OH$', '\1\2\3'
);

CREATE MACRO symbols_differ(recorded, computed, pattern) AS
list_sort(list_distinct(regexp_extract_all(recorded, pattern)))
!= list_sort(list_distinct(regexp_extract_all(computed, pattern)));

-- A cause is [place in the order of decisions, name].
CREATE MACRO symbol_cause(
    recorded, computed, pi_at_least_4, pi_over_7, on_or_above_a_line, on_a_line, ll_at_least_35, a_line_at_least_4
) AS CASE
    WHEN symbols_differ(recorded, computed, 'PT') THEN ['1', 'organic matter']
    WHEN regexp_matches(recorded, '[GS]') != regexp_matches(computed, '[GS]')
        OR regexp_matches(recorded, '[LIH]') != regexp_matches(computed, '[LIH]') THEN ['2', '50 % fines']
    WHEN symbols_differ(recorded, computed, '[GS]') THEN ['3', 'gravel against sand']
    WHEN regexp_matches(recorded, '[WP]') != regexp_matches(computed, '[WP]')
        OR regexp_matches(recorded, '[MCO]') != regexp_matches(computed, '[MCO]') THEN ['4', '5 or 12 % fines']
    WHEN symbols_differ(recorded, computed, '[WP]') THEN ['5', 'grading']
    WHEN symbols_differ(recorded, computed, 'O') THEN ['6', 'organic matter']
    WHEN NOT symbols_differ(recorded, computed, '[MC]') THEN ['8', 'an LL limit']
    WHEN NOT pi_at_least_4 AND ll_at_least_35 IS NOT true THEN ['7', 'a PI limit']
    -- Silt ends at PI 4 or at the A-line, whichever is the higher.
    WHEN symbols_differ(recorded, computed, 'C') THEN ['7', if(a_line_at_least_4, 'the A-line', 'a PI limit')]
    WHEN on_or_above_a_line AND NOT pi_over_7 THEN ['7', 'a PI limit']
    -- Well above the A-line, only PI 7 parts a clay from the hatched zone's CL-ML, SC-SM and GC-GM.
    WHEN on_or_above_a_line AND NOT on_a_line AND regexp_matches(recorded, 'CL-ML|C-.M') THEN ['7', 'a PI limit']
    ELSE ['7', 'the A-line']
END;

CREATE MACRO is_granular(aashto_group) AS aashto_group[3] IN ('1', '2', '3');

CREATE MACRO aashto_cause(recorded, computed, pi_at_least_4, whole_pi_is_0, whole_pi_at_most_6) AS CASE
    WHEN 'A-8' IN (recorded, computed) THEN ['1', 'organic matter']
    WHEN is_granular(recorded) != is_granular(computed) THEN ['2', '35 % fines']
    WHEN recorded IN ('A-1', 'A-2', 'A-7') AND starts_with(computed, recorded) THEN ['6', 'subgroup not recorded']
    WHEN starts_with(recorded, 'A-1') AND NOT whole_pi_at_most_6 THEN ['4', 'a PI limit']
    WHEN recorded = 'A-3' AND NOT whole_pi_is_0 THEN ['4', 'a PI limit']
    -- PI alone parts A-2-6 and A-2-7 from A-1, and A-2-4 from a fine sand that is A-3.
    WHEN recorded IN ('A-2-6', 'A-2-7') AND computed[3] = '1' THEN ['4', 'a PI limit']
    WHEN recorded[3] = '2' AND computed = 'A-3' THEN ['4', 'a PI limit']
    -- Either more plasticity or a finer grading would take A-1 to A-2: PI is named where it is near its limit.
    WHEN recorded[3] = '2' AND computed[3] = '1' AND pi_at_least_4 THEN ['4', 'a PI limit']
    WHEN recorded[3] IN ('1', '3') OR computed[3] IN ('1', '3') THEN ['3', 'grading']
    WHEN recorded[3] = '7' AND computed[3] = '7' THEN ['6', 'a PI limit']
    WHEN regexp_matches(recorded, '^A-(2-)?[45]') != regexp_matches(computed, '^A-(2-)?[45]') THEN ['4', 'a PI limit']
    ELSE ['5', 'an LL limit']
END;

-- `by_clay` lists the textures that the sample's clay allows, whatever its sand and silt.
CREATE MACRO texture_cause(recorded, by_clay) AS
['1', if(list_has_any(recorded, by_clay), 'a sand or silt limit', 'a clay limit')];
