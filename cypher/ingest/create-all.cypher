// See src/ingest/create-all.ts for the form of the parameters.
CALL () {
  UNWIND $nodes AS group
  WITH group.labels AS labels, group.shared AS shared, group.rows AS rows
  UNWIND rows AS row
  CREATE (n:Keyed:$(labels) {
    key: row[0], json: row[1], hash: row[2], terms: row[3], facts: row[4], name: row[5], parent: row[6], position: row[7],
    source: shared.source, type: shared.type, importedAt: shared.importedAt
  })
  FOREACH (rest IN row[8..] | SET n += rest)
  RETURN collect(n) AS created
}
// Nodes that exist already, and identifiers, which are nothing but a key.
CALL () {
  UNWIND $others AS key
  MERGE (n:Keyed {key: key})
  RETURN collect(n) AS found
}
WITH created + found AS nodes
FOREACH (group IN $edges |
  FOREACH (i IN range(0, size(group.ends) - 2, 2) |
    FOREACH (from IN [nodes[toInteger(group.ends[i])]] |
      FOREACH (to IN [nodes[toInteger(group.ends[i + 1])]] |
        CREATE (from)-[edge:$(group.type)]->(to)
        SET edge = group.properties))))
