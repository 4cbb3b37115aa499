-- Each listed sample with its values, findings and curve, by project, place and depth.
WITH worded AS (
    SELECT
        project,
        sample_id,
        string_agg(message, chr(10) ORDER BY severity, message) FILTER (severity != 'note') AS doubts,
        string_agg(message, chr(10) ORDER BY message) FILTER (severity = 'note') AS notes
    FROM findings
    SEMI JOIN listed USING (project, sample_id)
    GROUP BY ALL
)

SELECT
    * EXCLUDE (split_value),
    row_number() OVER (
        ORDER BY
            project, chainage_m, natural_order(location_id), location_id, road_side, depth_m,
            source_file, source_row, sample_id
    ) - 1 AS number,
    -- Two projects may each have a BH1.
    if(
        min(project) OVER namesakes = max(project) OVER namesakes,
        location_id, location_id || ' (' || project_choice || ')'
    ) AS borehole,
    -- A grid with no name is known to hold only within its project, or within its file where there is no project.
    CASE
        WHEN latitude + longitude IS NOT null THEN 'degrees'
        WHEN easting_m + northing_m IS null THEN null
        WHEN crs IS NOT null THEN 'the grid ' || crs
        WHEN project = '' THEN 'the grid of ' || coalesce(source_file, 'the table')
        ELSE 'the grid of project ' || project
    END AS grid
FROM placed('listed')
LEFT JOIN worded USING (project, sample_id)
LEFT JOIN reviews USING (project, sample_id)
LEFT JOIN drawn_curves USING (project, sample_id)
WINDOW namesakes AS (PARTITION BY location_id)
ORDER BY number;
