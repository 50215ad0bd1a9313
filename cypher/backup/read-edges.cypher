MATCH (from:Keyed)-[edge]->(to)
RETURN [from.key, type(edge), to.key, properties(edge)] AS edge
