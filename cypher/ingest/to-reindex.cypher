// Contained resources are worked out with their containers.
MATCH (n:Keyed) USING INDEX n:Keyed(key)
WHERE n.key > $after AND n.key < $before AND n.source = $source AND n.json IS NOT NULL AND NOT n.key CONTAINS '#'
  AND (NOT $productsOnly OR n:Product OR n.contained IS NOT NULL)
RETURN n.key AS key, n:Resource AS held, size(n.json) AS size ORDER BY key LIMIT toInteger($limit)
