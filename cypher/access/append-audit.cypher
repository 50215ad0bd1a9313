// The only statement that writes to the log. A retry after a lost answer finds its own record.
MERGE (record:AuditRecord {id: $record.id})
ON CREATE SET record = $record
