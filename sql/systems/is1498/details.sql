-- What follows from a settled IS 1498 class.
WITH worded AS (
    SELECT
        *,
        list_aggregate([
            CASE
                WHEN part = 'Pt' THEN 'peat'
                WHEN part[1] IN ('G', 'S') THEN CASE part[2]
                    WHEN 'W' THEN 'well-graded' WHEN 'P' THEN 'poorly graded'
                    WHEN 'M' THEN 'silty' WHEN 'C' THEN 'clayey'
                END || if(part[1] = 'G', ' gravel', ' sand')
                ELSE CASE part[1] WHEN 'M' THEN 'silt' WHEN 'C' THEN 'clay' WHEN 'O' THEN 'organic soil' END
                    || CASE part[2] WHEN 'L' THEN ' of low' WHEN 'I' THEN ' of medium' WHEN 'H' THEN ' of high' END
                    || ' compressibility'
            END
            FOR part IN string_split(is1498_symbol, '-')
        ], 'string_agg', ' to ') AS words
    FROM classes
)

SELECT
    *,
    upper(words[1]) || words[2:] AS is1498_name,
    -- Table 5, Note 1.
    CASE WHEN is1498_group IN ('GM', 'SM')
        THEN CASE WHEN ll <= 25 AND pi <= 5 THEN 'd' WHEN ll > 25 OR pi > 5 THEN 'u' END
    END AS is1498_subdivision
FROM worded;
