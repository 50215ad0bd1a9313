MATCH (product:Product) USING INDEX product:Product(key)
WHERE product.key > $range.after AND product.key < $range.before AND
// include trace/product-filter
RETURN count(product) AS count
