// Rows are [labels, properties]. The audit log is never cleared, so a repeated restore may find its records.
UNWIND $rows AS row
CALL (row) {
  WITH row WHERE 'AuditRecord' IN row[0]
  MERGE (record:AuditRecord {id: row[1].id})
  ON CREATE SET record = row[1]
}
WITH row WHERE NOT 'AuditRecord' IN row[0]
CREATE (n:$(row[0]))
SET n = row[1], n.position = CASE WHEN row[1].position IS NOT NULL THEN point({longitude: row[1].position[0], latitude: row[1].position[1]}) END
