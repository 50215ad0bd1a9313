MATCH (n:Investigation {requestKey: $requestKey})
RETURN n.id AS id
