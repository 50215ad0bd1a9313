MATCH (product:Product)
WHERE
// include trace/product-filter
RETURN count(product) AS count
