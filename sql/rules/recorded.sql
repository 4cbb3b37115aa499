-- Reading a class that someone wrote down, and naming the decision at which it parts from the computed one.
-- A recorded class is read as a sorted list of one or two parts, or as NULL when it is no class of its system.

CREATE MACRO one_or_two(parts) AS
CASE WHEN len(parts) IN (1, 2) AND list_count(parts) = len(parts) THEN list_sort(list_distinct(parts)) END;

-- Without separators, "or" and "to", or the d and u of IS 1498 Table 5.
CREATE MACRO bare_symbols(written) AS regexp_replace(
    regexp_replace(upper(written), '^([GS]M)\W*[DU]\W*$', '\1'), '\b(OR|TO)\b|[^A-Z0-9]', '', 'g'
);

-- 'sm/sc' and 'SC - SM' are read alike. Among other words, as in 'Lean clay (CL)', only capitals count.
CREATE MACRO written_symbols(written) AS CASE
    WHEN length(bare_symbols(written)) IN (2, 4) THEN regexp_extract_all(bare_symbols(written), '..')
    ELSE regexp_extract_all(written, '\b(?:[GS][WPMC]|[CMO][LIH]|P[Tt])\b')
END;

CREATE MACRO symbol_parts(written, groups_pattern) AS one_or_two(list_transform(
    written_symbols(written), lambda part: CASE WHEN regexp_full_match(upper(part), groups_pattern) THEN upper(part) END
));

-- The group index in brackets and a state's letter, as in A-4a, are dropped.
CREATE MACRO aashto_part(code) AS CASE
    WHEN code IN ('1A', '1B') THEN 'A-1-' || lower(code[2])
    WHEN regexp_full_match(code, '(2[4-7]|7[56])[AB]?') THEN 'A-' || code[1] || '-' || code[2]
    WHEN regexp_full_match(code, '[1-8][AB]?') THEN 'A-' || code[1]
END;

CREATE MACRO aashto_parts(written) AS one_or_two(list_transform(
    string_split(ltrim(regexp_replace(
        regexp_replace(upper(written), '[(\[]\s*\d*\s*[)\]]|\bOR\b|[^A-Za-z0-9]', '', 'g'), 'A(\d)', '|#\1', 'g'
    ), '|'), '|'),
    lambda code: CASE WHEN code[1] = '#' THEN aashto_part(code[2:]) END
));

-- Words for the size of the sand, or for stones beside it, do not change the class.
CREATE MACRO texture_part(words) AS CASE regexp_replace(
    words, '\b(very|extremely|fine|medium|coarse|gravelly|cobbly|stony)\b|[^A-Za-z0-9]', '', 'g'
)
    WHEN 'sand' THEN 'sand'
    WHEN 'loamysand' THEN 'loamy sand'
    WHEN 'sandyloam' THEN 'sandy loam'
    WHEN 'loam' THEN 'loam'
    WHEN 'siltloam' THEN 'silt loam'
    WHEN 'siltyloam' THEN 'silt loam'
    WHEN 'silt' THEN 'silt'
    WHEN 'sandyclayloam' THEN 'sandy clay loam'
    WHEN 'clayloam' THEN 'clay loam'
    WHEN 'siltyclayloam' THEN 'silty clay loam'
    WHEN 'sandyclay' THEN 'sandy clay'
    WHEN 'siltyclay' THEN 'silty clay'
    WHEN 'clay' THEN 'clay'
END;

CREATE MACRO recorded_parts(system, written) AS CASE system
    WHEN 'uscs' THEN symbol_parts(written, '[GS][WPMC]|[CMO][LH]|PT')
    WHEN 'is1498' THEN symbol_parts(written, '[GS][WPMC]|[CMO][LIH]|PT')
    WHEN 'aashto' THEN aashto_parts(written)
    WHEN 'usda' THEN one_or_two(list_transform(
        regexp_split_to_array(replace(lower(written), '_', ' '), '/| or '), lambda words: texture_part(words)
    ))
END;

CREATE MACRO class_parts(system, class) AS CASE
    WHEN system IN ('uscs', 'is1498') THEN list_sort(string_split(upper(class), '-'))
    WHEN class != '' THEN [class]
END;

-- A-7 is the parent of A-7-6.
CREATE MACRO names_class(part, class) AS lower(part) = lower(class) OR (part[1:2] = 'A-' AND starts_with(class, part));

CREATE MACRO is_recorded_class(system, parts, class) AS
parts = class_parts(system, class) OR (len(parts) = 1 AND names_class(parts[1], class));

CREATE MACRO is_part_of_class(system, parts, class) AS
len(parts) = 1 AND (names_class(parts[1], class) OR list_contains(class_parts(system, class), parts[1]));

CREATE MACRO fits_one_of(system, parts, classes) AS
list_bool_or([is_part_of_class(system, parts, class) OR parts = class_parts(system, class) FOR class IN classes]);

CREATE MACRO symbols_differ(recorded, computed, pattern) AS
list_sort(list_distinct(regexp_extract_all(recorded, pattern)))
!= list_sort(list_distinct(regexp_extract_all(computed, pattern)));

-- A cause is [place in the order of decisions, name]. `line` is the point of the A-line at the sample's LL.
CREATE MACRO symbol_cause(recorded, computed, p, line) AS CASE
    WHEN symbols_differ(recorded, computed, 'PT') THEN ['1', 'organic matter']
    WHEN regexp_matches(recorded, '[GS]') != regexp_matches(computed, '[GS]')
        OR regexp_matches(recorded, '[LIH]') != regexp_matches(computed, '[LIH]') THEN ['2', '50 % fines']
    WHEN symbols_differ(recorded, computed, '[GS]') THEN ['3', 'gravel against sand']
    WHEN regexp_matches(recorded, '[WP]') != regexp_matches(computed, '[WP]')
        OR regexp_matches(recorded, '[MCO]') != regexp_matches(computed, '[MCO]') THEN ['4', '5 or 12 % fines']
    WHEN symbols_differ(recorded, computed, '[WP]') THEN ['5', 'grading']
    WHEN symbols_differ(recorded, computed, 'O') THEN ['6', 'organic matter']
    WHEN NOT symbols_differ(recorded, computed, '[MC]') THEN ['8', 'an LL limit']
    WHEN NOT p.pi_at_least_4 AND p.ll_at_least_35 IS NOT true THEN ['7', 'a PI limit']
    -- Silt ends at PI 4 or at the A-line, whichever is the higher.
    WHEN symbols_differ(recorded, computed, 'C') THEN ['7', if(line.pi_at_least_4, 'the A-line', 'a PI limit')]
    WHEN p.on_or_above_a_line AND NOT p.pi_over_7 THEN ['7', 'a PI limit']
    -- Well above the A-line, only PI 7 parts a clay from the hatched zone's CL-ML, SC-SM and GC-GM.
    WHEN p.on_or_above_a_line AND NOT p.on_a_line AND regexp_matches(recorded, 'CL-ML|C-.M') THEN ['7', 'a PI limit']
    ELSE ['7', 'the A-line']
END;

CREATE MACRO is_granular(aashto_group) AS aashto_group[3] IN ('1', '2', '3');

CREATE MACRO aashto_cause(recorded, computed, p) AS CASE
    WHEN 'A-8' IN (recorded, computed) THEN ['1', 'organic matter']
    WHEN is_granular(recorded) != is_granular(computed) THEN ['2', '35 % fines']
    WHEN recorded IN ('A-1', 'A-2', 'A-7') AND starts_with(computed, recorded) THEN ['6', 'subgroup not recorded']
    WHEN starts_with(recorded, 'A-1') AND NOT p.whole_pi_at_most_6 THEN ['4', 'a PI limit']
    WHEN recorded = 'A-3' AND NOT p.whole_pi_is_0 THEN ['4', 'a PI limit']
    -- PI alone parts A-2-6 and A-2-7 from A-1, and A-2-4 from a fine sand that is A-3.
    WHEN recorded IN ('A-2-6', 'A-2-7') AND computed[3] = '1' THEN ['4', 'a PI limit']
    WHEN recorded[3] = '2' AND computed = 'A-3' THEN ['4', 'a PI limit']
    -- Either more plasticity or a finer grading would take A-1 to A-2: PI is named where it is near its limit.
    WHEN recorded[3] = '2' AND computed[3] = '1' AND p.pi_at_least_4 THEN ['4', 'a PI limit']
    WHEN recorded[3] IN ('1', '3') OR computed[3] IN ('1', '3') THEN ['3', 'grading']
    WHEN recorded[3] = '7' AND computed[3] = '7' THEN ['6', 'a PI limit']
    WHEN regexp_matches(recorded, '^A-(2-)?[45]') != regexp_matches(computed, '^A-(2-)?[45]') THEN ['4', 'a PI limit']
    ELSE ['5', 'an LL limit']
END;

-- `by_clay` lists the textures that the sample's clay allows, whatever its sand and silt.
CREATE MACRO texture_cause(recorded, by_clay) AS
['1', if(list_has_any(recorded, by_clay), 'a sand or silt limit', 'a clay limit')];
