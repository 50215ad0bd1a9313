UNWIND $rows AS row
MATCH (rejection:Keyed {key: row.key})
SET rejection.awaits = row.awaits
