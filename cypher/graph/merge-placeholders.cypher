UNWIND $rows AS row
MERGE (n:Keyed {key: row.key})
ON CREATE SET n:$(row.labels), n += row.properties
