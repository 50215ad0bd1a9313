UNWIND $keys AS key
MATCH (start:Keyed {key: key})
WITH start
MATCH (start)-[:PART_OF*0..]->(n)
WITH DISTINCT n
MATCH (n)-[edge:PART_OF]->(parent)
RETURN n.key AS key, parent.key AS parent, edge.via AS via
