// Whether a table has given the source a place or an organization that is known only by its name and those above it.
MATCH (n:Keyed) USING INDEX n:Keyed(key)
WHERE n.key STARTS WITH $prefix AND n.key =~ '.*[0-9a-f]{16}(-[0-9]+)?' AND n:Resource
  AND NOT EXISTS { (n)-[:IDENTIFIED_BY]->() } AND NOT EXISTS { (n)<-[:PART_OF]-() }
RETURN n.key AS key LIMIT 1
