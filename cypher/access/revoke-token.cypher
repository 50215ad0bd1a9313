// The node stays: that a token was ever made is what keeps the server closed.
MATCH (token:Token {id: $id})
SET token.revoked = coalesce(token.revoked, $now)
