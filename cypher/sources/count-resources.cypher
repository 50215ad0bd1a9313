MATCH (n:Resource)
RETURN n.source AS source, n.type AS resourceType, count(*) AS count ORDER BY resourceType
