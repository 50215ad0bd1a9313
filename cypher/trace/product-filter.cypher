// A condition on `product`, for other queries to include.
($sources IS NULL OR product.source IN $sources)
AND all(group IN $termQuery WHERE any(pattern IN group WHERE product.terms CONTAINS pattern))
AND ($expires IS NULL OR (product.expiry[0] < $expires.until AND product.expiry[1] > $expires.from))
