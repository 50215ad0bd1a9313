UNWIND $keys AS wanted
MATCH (product:Keyed {key: wanted})
WHERE product.key > $after AND ($facility IS NULL OR $facility IN [(product)-[:PROCESSING_FACILITY]->(facility) | facility.key]) AND
// include trace/product-filter
RETURN product.key AS key, product.type AS type ORDER BY key LIMIT toInteger($limit)
