// The places or the organizations, each with the key of its present parent. Contained ones go out in their containers.
MATCH (n:Resource)
WHERE n.json IS NOT NULL AND $type IN labels(n) AND ($source IS NULL OR n.source = $source) AND NOT n.key CONTAINS '#'
WITH n, n AS holder
RETURN n.key AS key, n.json AS json,
  head([(n)-[:PART_OF]->(parent) WHERE NOT parent:Indirect | [parent.key, parent.name]]) AS parent,
  // include ingest/rewritten
  AS written
