-- The range of activity of each class, read from the rule.
SELECT activity_class(hundredths / 100) AS label, min(hundredths / 100) AS low, max(hundredths / 100) AS high
FROM range(201) AS activities (hundredths)
GROUP BY ALL
ORDER BY low;
