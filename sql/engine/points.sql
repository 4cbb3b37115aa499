-- The values to try in a range: its ends, and each of the `limits` inside it with a value just to either side.
-- Between two limits no condition changes, so these reach every class that the range can reach.
CREATE MACRO points(low, high, limits) AS CASE
    WHEN low >= high THEN [low]
    ELSE list_distinct([low, high] || [
        x FOR x IN flatten([
            [exact(edge - 1e-5), exact(edge), exact(edge + 1e-5)]
            FOR edge IN limits IF edge BETWEEN low - 1e-4 AND high + 1e-4
        ])
        IF x > low AND x < high
    ])
END;
