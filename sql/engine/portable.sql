-- Two functions that the macros call, and that DuckDB 1.4 does not have.
CREATE MACRO "if"(holds, if_so, if_not) AS CASE WHEN holds THEN if_so ELSE if_not END;

CREATE MACRO invoke(formula, argument) AS list_transform([argument], formula)[1];
