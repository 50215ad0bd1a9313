UNWIND $keys AS key
MATCH (start:Keyed {key: key})
WITH start
MATCH (start)-[:PART_OF*0..]->(child)
WITH DISTINCT child
MATCH (child)-[:PART_OF]->(parent)
RETURN collect([child.key, parent.key, parent.type, parent:Resource, parent.name]) AS steps
