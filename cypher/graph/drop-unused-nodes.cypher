// Placeholders and identifiers exist only while something refers to them. A deleted resource stays for its history.
UNWIND $rows AS key
MATCH (n:Keyed {key: key})
WHERE n.hash IS NULL AND NOT n:Indirect
WITH n, EXISTS { (n)--() } AS used, n:SourceEvent AND NOT EXISTS { (n)<-[:BIOLOGICAL_SOURCE_EVENT]-() } AS uncarried
FOREACH (_ IN CASE WHEN uncarried THEN [1] ELSE [] END | REMOVE n:SourceEvent, n.system, n.value)
WITH n, used
WHERE NOT used
DELETE n
