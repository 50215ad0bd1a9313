UNWIND $keys AS key
MATCH (start:Keyed {key: key})
WITH key, start
MATCH (start)-[edge]->(n)
WHERE type(edge) = $edge AND NOT n:Unheld
WITH DISTINCT key, n, edge.part AS part ORDER BY part, n.key
RETURN key, collect(
// include resources/ref
) AS refs
