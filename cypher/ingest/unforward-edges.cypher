// Gives a place back the edges that were forwarded from it.
MATCH (merged:Keyed {key: $key})
WITH merged
MATCH (merged)-[:MERGED_INTO]->(kept)<-[old]-(from)
WHERE last(old.forwarded) = $key
CREATE (from)-[edge:$(type(old))]->(merged)
SET edge = properties(old), edge.via = nullIf(old.via, $key),
  edge.forwarded = CASE WHEN size(old.forwarded) > 1 THEN old.forwarded[..-1] END
DELETE old
RETURN DISTINCT from.key AS from, type(edge) AS type, kept.key AS end
