MATCH (import:Import {source: $source}) RETURN count(import) AS count
