UNWIND $keys AS key
MATCH (n:Keyed {key: key})
WHERE n.json IS NOT NULL
RETURN key, n.json AS json, n.hash AS hash
