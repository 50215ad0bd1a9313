MATCH (rejection:Rejection {sender: $source}) RETURN rejection.key AS key LIMIT toInteger($limit)
