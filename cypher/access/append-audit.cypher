// The only statement that writes to the audit log, apart from a restore. It uses MERGE, so that a retry after a lost
// answer does not add a record twice.
UNWIND $records AS given
MERGE (record:AuditRecord {id: given.id})
ON CREATE SET record = given
