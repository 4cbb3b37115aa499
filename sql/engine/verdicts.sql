-- Comparing the parts of a recorded class with a computed one, and naming the decision at which the two part.
-- A system's recorded.sql has two macros. `_parts` reads a record as a sorted list of one or two parts, or as NULL.
-- `_cause` gives [place in the order of decisions, name]. `codes` has the code of each system's conditions.

CREATE MACRO one_or_two(parts) AS
CASE WHEN len(parts) IN (1, 2) AND list_count(parts) = len(parts) THEN list_sort(list_distinct(parts)) END;

CREATE MACRO class_parts(system, class) AS CASE
    WHEN has_dual_symbols(system) THEN list_sort(string_split(upper(class), '-'))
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
