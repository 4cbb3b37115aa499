-- Recorded IS 1498 classes are read by engine/symbols.sql.
CREATE MACRO is1498_parts(written) AS recorded_symbols('is1498', written, '[LIH]');

CREATE MACRO is1498_cause(parts, class, by_clay, codes) AS
symbol_cause(list_aggregate(parts, 'string_agg', '-'), upper(class), codes.is1498);
