-- The group indices, and what follows from a settled AASHTO group. Peat has no index.
WITH rounded AS (
    SELECT *, CASE WHEN NOT is_peat THEN whole(fines_pct) END AS f, whole(ll) AS whole_ll, whole(pi) AS whole_pi
    FROM classes
),

-- A-2-6 and A-2-7 use the second term alone, and the other granular groups have 0.
summed AS (
    SELECT
        *,
        exact(CASE
            WHEN f <= 15 OR (f <= 35 AND whole_pi <= 10) THEN 0
            WHEN f <= 35 THEN 0.01 * (f - 15) * (whole_pi - 10)
            ELSE (f - 35) * (0.2 + 0.005 * (whole_ll - 40)) + 0.01 * (f - 15) * (whole_pi - 10)
        END) AS index_sum
    FROM rounded
),

indexed AS (
    SELECT
        *,
        CASE WHEN index_sum < 0 THEN 0 ELSE whole(index_sum) END::INTEGER AS aashto_group_index,
        -- The older index, 0.2 a + 0.005 a c + 0.01 b d, runs from 0 to 20.
        whole(exact(
            CASE WHEN f <= 35 THEN 0 ELSE clamp(f - 35, 0, 40) * (0.2 + 0.005 * clamp(whole_ll - 40, 0, 20)) END
            + CASE WHEN f <= 15 THEN 0 ELSE 0.01 * clamp(f - 15, 0, 40) * clamp(whole_pi - 10, 0, 20) END
        ))::INTEGER AS aashto_group_index_capped
    FROM summed
)

SELECT
    *,
    aashto_group || CASE WHEN aashto_group = 'A-8' THEN '' ELSE '(' || aashto_group_index || ')' END AS aashto_symbol,
    CASE
        WHEN aashto_group LIKE 'A-1%' THEN 'stone fragments, gravel and sand'
        WHEN aashto_group LIKE 'A-2%' THEN 'silty or clayey gravel and sand'
        WHEN aashto_group = 'A-3' THEN 'fine sand'
        WHEN aashto_group IN ('A-4', 'A-5') THEN 'silty soils'
        WHEN aashto_group IN ('A-6', 'A-7-5', 'A-7-6') THEN 'clayey soils'
        WHEN aashto_group = 'A-8' THEN 'peat'
    END AS aashto_material
FROM indexed;
