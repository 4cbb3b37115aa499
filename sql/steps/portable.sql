-- DuckDB 2 stores `if` in a macro as a call to a function that DuckDB 1.4 does not have.
CREATE MACRO "if"(holds, if_so, if_not) AS CASE WHEN holds THEN if_so ELSE if_not END;
