// See src/ingest/create-all.ts for the form of the parameters.
CALL () {
  UNWIND $nodes AS group
  WITH group.labels AS labels, group.source AS source, group.type AS type, group.rows AS rows, $now AS now
  WITH *, CASE WHEN 'Person' IN labels THEN now END AS firstSeen
  UNWIND rows AS row
  CREATE (n:Keyed:$(labels) {
    key: row[0], json: row[1], hash: row[2], terms: row[3], facts: row[4], name: row[5], parent: row[6], position: row[7],
    tag: row[8], source: source, type: type, importedAt: now, firstSeen: firstSeen
  })
  FOREACH (rest IN row[9..] | SET n += rest)
  RETURN collect(n) AS created
}
// Nodes that exist already, and identifiers, which are nothing but a key.
CALL () {
  UNWIND $others AS key
  MERGE (n:Keyed {key: key})
  RETURN collect(n) AS found
}
WITH created + found AS nodes
UNWIND $edges AS group
WITH nodes, group.type AS type, group.ends AS ends, [properties IN [group.properties] WHERE properties IS NOT NULL] AS given
UNWIND range(0, size(ends) - 2, 2) AS i
WITH nodes[toInteger(ends[i])] AS from, nodes[toInteger(ends[i + 1])] AS to, type, given
CREATE (from)-[edge:$(type)]->(to)
FOREACH (properties IN given | SET edge = properties)
