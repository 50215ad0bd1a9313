MATCH (n:Resource) RETURN count(n) AS count
