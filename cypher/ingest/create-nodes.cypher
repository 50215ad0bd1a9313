// Rows are [key, labels, properties].
UNWIND $rows AS row
CREATE (n:Keyed:$(row[1]))
SET n = row[2]
