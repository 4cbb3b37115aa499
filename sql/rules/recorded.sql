-- Reading a class that someone wrote down: as a sorted list of one or two parts, or as NULL when it is no class of
-- its system.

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
