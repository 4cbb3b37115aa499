-- The commonest values of the column that splits the groups. The rest are drawn as one.
CREATE TEMP TABLE splits AS
SELECT split_value AS split_key, printable(split_value) AS split, row_number() OVER (ORDER BY split_value) AS place
FROM (
    SELECT split_value
    FROM chosen
    WHERE split_value IS NOT null
    GROUP BY ALL
    ORDER BY count(*) DESC, split_value
    LIMIT getvariable('most_splits')
);

CREATE TEMP MACRO split_key_of(split_value) AS split_value;
