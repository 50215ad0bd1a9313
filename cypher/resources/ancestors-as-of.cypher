UNWIND $keys AS key
MATCH (start:Keyed {key: key})
WITH start
MATCH (start)-[edges:PART_OF|WAS_PART_OF*0..]->(child)
WHERE all(edge IN edges WHERE
// include resources/held-at
)
WITH DISTINCT child
MATCH (child)-[edge:PART_OF|WAS_PART_OF]->(parent)
WHERE
// include resources/held-at
RETURN collect([child.key, parent.key, parent.type, parent:Resource OR parent:Merged, parent.name]) AS steps
