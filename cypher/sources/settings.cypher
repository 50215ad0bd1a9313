MATCH (source:Source) RETURN properties(source) AS source
