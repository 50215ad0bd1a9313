// Rows are [resource key, edge type, identifier key].
UNWIND $rows AS row
MATCH (n:Keyed {key: row[0]})
MERGE (identifier:Keyed {key: row[2]})
CREATE (n)-[:$(row[1])]->(identifier)
