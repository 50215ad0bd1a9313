MATCH (n:Keyed|Version|Token|Source|Import)
WITH n LIMIT toInteger($rows[0])
DETACH DELETE n
RETURN count(*) AS deleted
