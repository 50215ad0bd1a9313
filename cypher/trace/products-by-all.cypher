MATCH (product:Product) USING INDEX product:Product(key)
WHERE product.key > $after AND product.key > $range.after AND product.key < $range.before AND
// include trace/product-filter
RETURN product.key AS key, product.type AS type ORDER BY key LIMIT toInteger($limit)
