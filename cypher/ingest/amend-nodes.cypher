// Rows are [key, labels, properties].
UNWIND $rows AS row
MATCH (n:Keyed {key: row[0]})
SET n += row[2]
