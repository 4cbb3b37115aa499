-- The macros that the other files of this folder use.
CREATE TEMP MACRO is_charted(ll, pi) AS coalesce(ll > 0 AND pi > 0, false);

-- 1, 2, 5 or 10 times a power of ten, and no less than `least_step`.
CREATE TEMP MACRO round_step(least_step) AS list_filter(
    [factor * pow(10, floor(log10(least_step))) FOR factor IN [1, 2, 5, 10]], lambda step: step >= least_step
)[1];

-- SVG cannot hold a control character, so a user's label shows a replacement mark in its place.
CREATE TEMP MACRO printable(label) AS regexp_replace(
    label::VARCHAR, '[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]', '�', 'g'
);

-- Sorts BH2 before BH10, by padding each number with zeros.
CREATE TEMP MACRO natural_order(id) AS regexp_replace(
    regexp_replace(id, '(\d+)', '000000000\1', 'g'), '0*(\d{10,})', '\1', 'g'
);
