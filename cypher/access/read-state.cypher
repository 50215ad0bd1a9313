OPTIONAL MATCH (installation:Singleton {name: 'installation'})
RETURN installation.secret AS secret, installation.restoring AS restoring,
  COLLECT { MATCH (token:Token) RETURN properties(token) ORDER BY token.created } AS tokens
