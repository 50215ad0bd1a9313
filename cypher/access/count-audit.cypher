// include access/audit-filter
RETURN count(record) AS count
