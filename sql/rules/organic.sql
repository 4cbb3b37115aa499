-- Organic soil and peat.

-- IS 1498 clause 3.5.3.1. USCS has the same test.
CREATE MACRO dries_like_organic_soil(oven_dried_ll_ratio) AS coalesce(oven_dried_ll_ratio < 0.75, false);
