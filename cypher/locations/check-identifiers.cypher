MATCH (holder:Location|Organization)-[:IDENTIFIED_BY]->(identifier)
WHERE ($source IS NULL OR holder.source = $source) AND COUNT { (identifier)<--() } > 1 AND NOT holder.key CONTAINS '#'
WITH identifier, holder ORDER BY holder.key
WITH identifier, holder.source AS source, holder.type AS type, collect(holder.key) AS keys
WHERE size(keys) > 1
RETURN identifier.key AS identifier, keys
