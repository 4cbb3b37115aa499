-- The samples that the page holds one by one. Of a large store these are a random few, which the charts draw, and
-- then first those with a warning, an error or a recorded class that differs.
CREATE TEMP TABLE listed AS
SELECT project, sample_id, lists_all OR hash(project, sample_id) % samples < most_drawn AS is_drawn
FROM placed
CROSS JOIN scales
ORDER BY is_drawn DESC, is_doubtful OR differs DESC, hash(project, sample_id)
LIMIT (SELECT if(lists_all, samples, getvariable('listed_of_many')) FROM scales);
