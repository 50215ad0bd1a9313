// Creates a batch's new nodes and edges. See src/ingest/plan/creation-parameters.ts for the form of the parameters.
CALL () {
  UNWIND $nodes AS group
  WITH group.labels AS labels, group.source AS source, group.type AS type, $now AS now,
    split(group.cells.text, group.cells.end) AS cells
  WITH *, CASE WHEN 'Person' IN labels THEN now END AS firstSeen
  UNWIND range(0, size(cells) - 2, 12) AS i
  CREATE (n:Keyed:$(labels) {
    key: cells[i], json: nullIf(cells[i + 1], ''), hash: nullIf(cells[i + 2], ''), terms: nullIf(cells[i + 3], ''),
    facts: nullIf(cells[i + 4], ''), name: nullIf(cells[i + 5], ''), parent: nullIf(cells[i + 6], ''), tag: nullIf(cells[i + 7], ''),
    origin: nullIf(cells[i + 8], ''), year: nullIf(cells[i + 9], ''),
    position: CASE WHEN cells[i + 10] <> '' THEN point({longitude: toFloat(cells[i + 10]), latitude: toFloat(cells[i + 11])}) END,
    source: source, type: type, importedAt: now, firstSeen: firstSeen
  })
  RETURN collect(n) AS created
}
FOREACH (rest IN $rests | FOREACH (n IN [created[toInteger(rest[0])]] | SET n += rest[1]))
WITH created
// The other ends of the edges: nodes that exist already, and identifiers, which need only a key to be created.
CALL () {
  UNWIND split($others.text, $others.end)[..-1] AS key
  MERGE (n:Keyed {key: key})
  RETURN collect(n) AS found
}
WITH created + found AS nodes
UNWIND $edges AS group
WITH nodes, group.type AS type, split(group.ends.text, group.ends.end) AS ends,
  [properties IN [group.properties] WHERE properties IS NOT NULL] AS given
UNWIND range(0, size(ends) - 2, 2) AS i
WITH nodes[toInteger(ends[i])] AS from, nodes[toInteger(ends[i + 1])] AS to, type, given
CREATE (from)-[edge:$(type)]->(to)
FOREACH (properties IN given | SET edge = properties)
