MATCH (n:Keyed|Version|Token)
WITH n LIMIT toInteger($rows[0])
DETACH DELETE n
RETURN count(*) AS deleted
