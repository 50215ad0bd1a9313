// Moves the edges of an indirect reference to its new target, and returns them.
UNWIND $rows AS row
MATCH (was:Keyed {key: row.was})
MATCH (target:Keyed {key: row.target})
WITH row, was, target
MATCH (was)<-[old]-(from) WHERE old.via = row.key
CREATE (from)-[edge:$(type(old))]->(target)
SET edge = properties(old)
DELETE old
RETURN DISTINCT from.key AS from, type(edge) AS type, target.key AS end
