-- Organic soil and peat.

CREATE MACRO is_below_a_line(ll, pi) AS exact(pi - 0.73 * (ll - 20)) < 0;

-- IS 1498 clause 3.5.3.1. USCS has the same test.
CREATE MACRO dries_like_organic_soil(oven_dried_ll_ratio) AS coalesce(oven_dried_ll_ratio < 0.75, false);

-- Every system knows peat by eye, so a logged description is its test. The number here is ours.
CREATE MACRO is_wet_as_peat(water_content_or_ll) AS coalesce(water_content_or_ll > 150, false);

-- Why a soil with no peat flag is taken as peat. NULL if it is not.
CREATE MACRO peat_reason(is_described_peat, is_in_peat, water_content, ll) AS CASE
    WHEN is_described_peat THEN 'its own description is of peat'
    WHEN is_in_peat AND is_wet_as_peat(water_content) THEN 'its stratum is peat, and its water content is over 150'
    WHEN is_in_peat AND is_wet_as_peat(ll) THEN 'its stratum is peat, and its LL is over 150'
END;

-- What points to organic matter. NULL if nothing does. A high LL above the A-line is a bentonite's.
CREATE MACRO organic_sign(may_be_in_peat, is_described_organic, is_recorded_organic, water_content, ll, pi) AS CASE
    WHEN may_be_in_peat THEN 'its stratum is logged as peat'
    WHEN is_described_organic THEN 'it is described as peaty or organic'
    WHEN is_recorded_organic THEN 'its recorded class is organic'
    WHEN is_wet_as_peat(water_content) THEN 'its water content is over 150'
    WHEN is_wet_as_peat(ll) AND is_below_a_line(ll, pi) THEN 'its LL is over 150, below the A-line'
END;
