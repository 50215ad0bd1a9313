// Rows are [from key, edge type, to key, properties].
UNWIND $rows AS row
MATCH (from:Keyed {key: row[0]})
MATCH (to:Keyed {key: row[2]})
CREATE (from)-[edge:$(row[1])]->(to)
SET edge = row[3]
