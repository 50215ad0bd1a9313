MATCH (reference:Indirect) RETURN true AS found LIMIT 1
