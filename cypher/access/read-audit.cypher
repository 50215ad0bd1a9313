// include access/audit-filter
WITH record ORDER BY record.id DESC LIMIT toInteger($limit)
RETURN properties(record) AS record
