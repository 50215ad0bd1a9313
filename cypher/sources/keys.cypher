MATCH (n:Keyed) USING INDEX n:Keyed(key)
WHERE n.key > $after AND n.key < $before AND n.source = $source
RETURN n.key AS key ORDER BY key LIMIT toInteger($limit)
