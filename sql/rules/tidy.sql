-- The values of an analyst's own table, made fit for the rules. A value that cannot be right counts as unknown.
-- DuckDB copies a macro's argument to each place that uses it. `invoke(lambda name: ..., value)` works it out once.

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

CREATE MACRO within(x, low, high) AS CASE WHEN x BETWEEN low AND high THEN exact(x) END;

-- One missing share is what the other two leave.
CREATE MACRO tidy_share(share, second, third) AS within(coalesce(share, exact(100 - second - third)), 0, 100);

-- PI = LL is what `ll - pl` gives where a database writes PL 0 for a non-plastic soil. LL 0 is no LL. A PL that is
-- over 5 above LL was probably swapped with it.
CREATE MACRO tidy_pi(fines, ll, pi) AS CASE
    WHEN ll != 0 AND ll NOT BETWEEN 5 AND 1000 THEN null
    WHEN ll > 0 AND pi > 0 AND pi < ll - 1e-6 THEN exact(pi)
    WHEN ll > 0 THEN CASE WHEN exact(pi) BETWEEN -5 AND 0 OR exact(pi - ll) = 0 THEN 0 END
    WHEN is_taken_as_non_plastic(fines, null, pi) THEN 0
    ELSE within(pi, 0, 1000)
END;

CREATE MACRO tidy_fines(gravel, sand, fines) AS
if(abs(exact(gravel + sand + fines) - 100) > 5, null, tidy_share(fines, gravel, sand));

-- For USCS and IS 1498.
CREATE MACRO tidy_soil(gravel, sand, fines, cu, cc, ll, pi, flags) AS invoke(
    lambda given: struct_insert(
        given.flags,
        gravel := tidy_share(given.gravel, given.sand, given.fines),
        sand := tidy_share(given.sand, given.gravel, given.fines),
        fines := tidy_fines(given.gravel, given.sand, given.fines),
        cu := within(given.cu, 1, 1e7),
        cc := within(given.cc, 1e-6, 1e7),
        ll := within(given.ll, 5, 1000),
        pi := tidy_pi(tidy_fines(given.gravel, given.sand, given.fines), given.ll, given.pi)
    ),
    {
        'gravel': as_number(gravel), 'sand': as_number(sand), 'fines': as_number(fines), 'cu': as_number(cu),
        'cc': as_number(cc), 'll': as_number(ll), 'pi': as_pi(ll, pi), 'flags': flags
    }
);

-- Passing that rises toward the finer sieves by up to 2 points is capped. By more, it cannot be right.
CREATE MACRO capped_fines(p2, p425, fines) AS CASE
    WHEN exact(fines - least(p2, p425)) > 2 OR exact(p425 - p2) > 2 THEN null
    WHEN fines IS NOT null THEN within(least(fines, p2, p425), 0, 100)
END;

-- For AASHTO.
CREATE MACRO tidy_subgrade(p2, p425, fines, ll, pi, peat) AS invoke(
    lambda given: {
        'p2': within(given.p2, 0, 100),
        'p425': within(clamp(given.p425, null, given.p2), 0, 100),
        'fines': capped_fines(given.p2, given.p425, given.fines),
        'll': within(given.ll, 5, 1000),
        'pi': tidy_pi(capped_fines(given.p2, given.p425, given.fines), given.ll, given.pi),
        'is_peat': given.is_peat
    },
    {
        'p2': as_number(p2), 'p425': as_number(p425), 'fines': as_number(fines),
        'll': as_number(ll), 'pi': as_pi(ll, pi), 'is_peat': as_flag(peat)
    }
);

-- Shares that miss 100 by up to 5 are scaled.
CREATE MACRO scaled_share(share, second, third) AS
exact(100 * tidy_share(share, second, third) / within(coalesce(exact(share + second + third), 100), 95, 105));

-- For the textures.
CREATE MACRO tidy_shares(sand, silt, clay) AS invoke(
    lambda given: {
        'sand': scaled_share(given.sand, given.silt, given.clay),
        'silt': scaled_share(given.silt, given.sand, given.clay),
        'clay': scaled_share(given.clay, given.sand, given.silt)
    },
    { 'sand': as_number(sand), 'silt': as_number(silt), 'clay': as_number(clay) }
);
