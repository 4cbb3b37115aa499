-- What USCS and IS 1498 share: how a recorded symbol or name is read, and where it parts from a computed one.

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

CREATE MACRO recorded_symbols(system, written, bands) AS coalesce(
    symbol_parts(written_symbols(written), '[GS][WPMC]|PT|O\?|[CMO]' || bands),
    symbol_parts(named_symbols(system, written), '[GS][WPMC]|PT|O\?|[CMO]' || bands)
);

CREATE MACRO symbols_differ(recorded, computed, pattern) AS
list_sort(list_distinct(regexp_extract_all(recorded, pattern)))
!= list_sort(list_distinct(regexp_extract_all(computed, pattern)));

-- `chart` is the code of the IS 1498 conditions, which include all that USCS reads off the chart.
CREATE MACRO symbol_cause(recorded, computed, chart) AS CASE
    WHEN symbols_differ(recorded, computed, 'PT') THEN ['1', 'organic matter']
    WHEN regexp_matches(recorded, '[GS]') != regexp_matches(computed, '[GS]')
        OR regexp_matches(recorded, '[LIH]') != regexp_matches(computed, '[LIH]') THEN ['2', '50 % fines']
    WHEN symbols_differ(recorded, computed, '[GS]') THEN ['3', 'gravel against sand']
    WHEN regexp_matches(recorded, '[WP]') != regexp_matches(computed, '[WP]')
        OR regexp_matches(recorded, '[MCO]') != regexp_matches(computed, '[MCO]') THEN ['4', '5 or 12 % fines']
    WHEN symbols_differ(recorded, computed, '[WP]') THEN ['5', 'grading']
    WHEN symbols_differ(recorded, computed, 'O') THEN ['6', 'organic matter']
    WHEN NOT symbols_differ(recorded, computed, '[MC]') THEN ['8', 'an LL limit']
    WHEN NOT is1498_meets(chart, 'pi_at_least_4') AND is1498_meets(chart, 'll_at_least_35') IS NOT true
        THEN ['7', 'a PI limit']
    -- Silt ends at PI 4 or at the A-line, whichever is the higher.
    WHEN symbols_differ(recorded, computed, 'C')
        THEN ['7', if(is1498_meets(chart, 'a_line_at_least_4'), 'the A-line', 'a PI limit')]
    WHEN is1498_meets(chart, 'on_or_above_a_line') AND NOT is1498_meets(chart, 'pi_over_7')
        THEN ['7', 'a PI limit']
    -- Well above the A-line, only PI 7 parts a clay from the hatched zone's CL-ML, SC-SM and GC-GM.
    WHEN is1498_meets(chart, 'on_or_above_a_line') AND NOT is1498_meets(chart, 'on_a_line')
        AND regexp_matches(recorded, 'CL-ML|C-.M') THEN ['7', 'a PI limit']
    ELSE ['7', 'the A-line']
END;
