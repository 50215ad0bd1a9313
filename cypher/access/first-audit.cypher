MATCH (record:AuditRecord) WHERE record.id > ''
RETURN record.at AS at ORDER BY record.id LIMIT 1
