// A condition on `product`, for other queries to include.
($source IS NULL OR product.source = $source)
AND all(group IN $needles WHERE any(needle IN group WHERE product.terms CONTAINS needle))
AND ($expires IS NULL OR (product.expiry[0] < $expires.until AND product.expiry[1] > $expires.from))
