// An identifier is a source event while a product carries it as one.
UNWIND $rows AS row
MATCH (identifier:Keyed {key: row.key})
WHERE NOT identifier:SourceEvent
SET identifier:SourceEvent, identifier.system = row.system, identifier.value = row.value
