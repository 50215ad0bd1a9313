// The keys of the products that match a full-text query, up to $limit of them.
CALL db.index.fulltext.queryNodes('product_terms', $lucene, {limit: toInteger($limit)}) YIELD node
RETURN collect(node.key) AS keys
