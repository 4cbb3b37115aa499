-- The cells of an analyst's own table in DuckDB, which may be of any type, as numbers and flags.

-- Text that is no number is unknown, and so is NaN, which pandas writes for a blank. A FLOAT is good to four decimals.
CREATE MACRO as_number(x) AS
nullif(if(typeof(x) = 'FLOAT', round(try_cast(x AS DOUBLE), 4), try_cast(x AS DOUBLE)), 'NaN'::DOUBLE);

CREATE MACRO as_flag(x) AS try_cast(x AS BOOLEAN) IS true;

CREATE MACRO says_np(x) AS CASE
    WHEN typeof(x) = 'VARCHAR' OR typeof(x) LIKE 'ENUM%'
        THEN regexp_full_match(x::VARCHAR, '(?i)\W*(N\W*P|non\W*plastic)\W*')
END;

-- NP in place of LL or PI is a PI of 0.
CREATE MACRO as_pi(ll, pi) AS coalesce(as_number(pi), CASE WHEN says_np(pi) OR says_np(ll) THEN 0 END);

-- LL - PL, for columns that may be text.
CREATE MACRO plasticity_index(ll, pl) AS
coalesce(exact(as_number(ll) - as_number(pl)), CASE WHEN says_np(pl) OR says_np(ll) THEN 0 END);
