-- Recorded USCS classes are read by engine/symbols.sql.
CREATE MACRO uscs_parts(written) AS recorded_symbols('uscs', written, '[LH]');

CREATE MACRO uscs_cause(parts, class, by_clay, codes) AS
symbol_cause(list_aggregate(parts, 'string_agg', '-'), upper(class), codes.is1498);
