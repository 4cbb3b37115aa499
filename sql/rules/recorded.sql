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

-- The symbol of a USCS or IS 1498 group name, in lower case and with single spaces. '?' is a band that it leaves open.
CREATE MACRO named_symbol(system, name) AS CASE
    WHEN name = 'peat' THEN 'PT'
    WHEN regexp_full_match(name, '(well|poorly) graded (gravel|sand)')
        THEN if(name LIKE '%gravel', 'G', 'S') || if(name LIKE 'well%', 'W', 'P')
    WHEN regexp_full_match(name, '(silty|clayey|silty clayey) (gravel|sand)') THEN replace(
        CASE WHEN name LIKE 'silty clayey%' THEN '#C-#M' WHEN name LIKE 'silty%' THEN '#M' ELSE '#C' END,
        '#', if(name LIKE '%gravel', 'G', 'S')
    )
    WHEN name = 'fat clay' THEN 'CH'
    WHEN name = 'elastic silt' THEN 'MH'
    WHEN name IN ('organic clay', 'organic silt', 'organic soil') THEN 'O?'
    WHEN regexp_full_match(
        name, '(clay|silt|organic (clay|silt|soil)) of (low|medium|intermediate|high) (plasticity|compressibility)'
    ) THEN translate(name[1], 'cso', 'CMO') || translate(regexp_extract(name, ' of (.)', 1), 'lmih', 'LIIH')
    -- These names span two bands of IS 1498.
    WHEN system = 'uscs'
        THEN CASE name WHEN 'lean clay' THEN 'CL' WHEN 'silt' THEN 'ML' WHEN 'silty clay' THEN 'CL-ML' END
END;

-- What a name says after "with" changes its symbol only where it gives the fines of a W or a P.
CREATE MACRO with_fines(symbol, name) AS symbol || CASE
    WHEN NOT regexp_full_match(symbol, '[GS][WP]') THEN ''
    WHEN regexp_matches(name, ' with.* clay\b') THEN '-' || symbol[1] || 'C'
    WHEN regexp_matches(name, ' with.* silt\b') THEN '-' || symbol[1] || 'M'
    ELSE ''
END;

-- 'Sandy lean clay with gravel' gives 'lean clay'. Words that the standards do not use are left, and so are not read.
CREATE MACRO base_name(name) AS regexp_replace(
    name,
    '^(sandy |gravelly |inorganic )+|s?( with( (sand|gravel|silty?|clay|cobbles|boulders|organic fines|and|or))+)?$',
    '', 'g'
);

CREATE MACRO named_symbols(system, written) AS flatten([
    coalesce(string_split(invoke(
        lambda symbol: with_fines(symbol, phrase), invoke(lambda base: named_symbol(system, base), base_name(phrase))
    ), '-'), [null])
    FOR phrase IN regexp_split_to_array(
        regexp_replace(trim(regexp_replace(lower(written), '[^a-z/]+', ' ', 'g')), 's of ', ' of ', 'g'), ' ?/ ?| to '
    )
]);

CREATE MACRO symbol_parts(symbols, groups_pattern) AS invoke(
    lambda found: one_or_two(found),
    [CASE WHEN regexp_full_match(upper(part), groups_pattern) THEN upper(part) END FOR part IN symbols]
);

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

-- Words for the size of the sand, or for stones beside it, do not change the class. Nor do NRCS codes for them.
CREATE MACRO bare_texture(words) AS regexp_replace(
    regexp_replace(trim(words), '^((p?(gr|cb|st|cn|fl|by)[vxfmc]?|art[vx]?|ashy|medl|hydr|mk|pt) ?- ?)+', ''),
    '\b(very|extremely|fine|medium|coarse|ashy|mucky|(para)?(gravelly|cobbly|stony|channery|flaggy|bouldery))\b|\W',
    '', 'g'
);

CREATE MACRO texture_part(bare) AS CASE
    WHEN bare IN ('sand', 's', 'cos', 'fs', 'vfs') THEN 'sand'
    WHEN bare IN ('loamysand', 'ls', 'lcos', 'lfs', 'lvfs') THEN 'loamy sand'
    WHEN bare IN ('sandyloam', 'sl', 'cosl', 'fsl', 'vfsl') THEN 'sandy loam'
    WHEN bare IN ('loam', 'l') THEN 'loam'
    WHEN bare IN ('siltloam', 'siltyloam', 'sil') THEN 'silt loam'
    WHEN bare IN ('silt', 'si') THEN 'silt'
    WHEN bare IN ('sandyclayloam', 'scl') THEN 'sandy clay loam'
    WHEN bare IN ('clayloam', 'cl') THEN 'clay loam'
    WHEN bare IN ('siltyclayloam', 'sicl') THEN 'silty clay loam'
    WHEN bare IN ('sandyclay', 'sc') THEN 'sandy clay'
    WHEN bare IN ('siltyclay', 'sic') THEN 'silty clay'
    WHEN bare IN ('clay', 'c') THEN 'clay'
END;

-- A hyphen between two codes is a range: S-L is sand to loam, and not SL.
CREATE MACRO texture_parts(written) AS invoke(lambda found: one_or_two(found), list_transform(
    [bare_texture(words) FOR words IN regexp_split_to_array(
        regexp_replace(replace(lower(written), '_', ' '), '\b(s|si|c|l|sc|sic)-(l|c|s|cl)\b', '\1/\2'), '/| or '
    )],
    lambda bare: texture_part(bare)
));

CREATE MACRO system_groups(system) AS '[GS][WPMC]|PT|O\?|[CMO]' || if(system = 'uscs', '[LH]', '[LIH]');

CREATE MACRO recorded_parts(system, written) AS CASE
    WHEN system IN ('uscs', 'is1498') THEN coalesce(
        symbol_parts(written_symbols(written), system_groups(system)),
        symbol_parts(named_symbols(system, written), system_groups(system))
    )
    WHEN system = 'aashto' THEN aashto_parts(written)
    WHEN system = 'usda' THEN texture_parts(written)
END;
