// Rows are [key, labels, properties].
UNWIND $rows AS row
MATCH (n:Keyed {key: row[0]})
REMOVE n:$([label IN labels(n) WHERE label <> 'Keyed' AND NOT label IN row[1]])
SET n:$(row[1]), n = row[2]
