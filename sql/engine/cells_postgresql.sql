-- sqlfluff:dialect:postgres
-- For columns of text. Text that is no number is unknown.
CREATE OR REPLACE FUNCTION as_number(cell text) RETURNS double precision LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN cell ~ '^\s*[-+]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][-+]?\d{1,2})?\s*$' THEN cell::float8 END;

CREATE OR REPLACE FUNCTION says_np(cell text) RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN cell ~* '^\W*(N\W*P|non\W*plastic)\W*$';

-- NP in place of LL or PI is a PI of 0.
CREATE OR REPLACE FUNCTION as_pi(ll text, pi text) RETURNS double precision LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(as_number(pi), CASE WHEN says_np(pi) OR says_np(ll) THEN 0 END);

CREATE OR REPLACE FUNCTION plasticity_index(ll text, pl text) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(exact(as_number(ll) - as_number(pl)), CASE WHEN says_np(pl) OR says_np(ll) THEN 0 END);

CREATE OR REPLACE FUNCTION plasticity_index(ll double precision, pl double precision) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN exact(ll - pl);
