MATCH (product:Product) USING INDEX product:Product(key)
WHERE product.key > $after AND
// include trace/product-filter
RETURN product.key AS key, product.type AS type ORDER BY key LIMIT toInteger($limit)
