MATCH (facility:Keyed {key: $facility})
WITH facility
MATCH (facility)<-[:PROCESSING_FACILITY]-(product)
WHERE product.key > $after AND
// include trace/product-filter
RETURN DISTINCT product.key AS key, product.type AS type ORDER BY key LIMIT toInteger($limit)
