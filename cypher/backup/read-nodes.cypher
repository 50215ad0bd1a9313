// Tokens first, so that a server on the graph is closed before anything else is in it.
CALL () {
  MATCH (n:Token) RETURN n
  UNION ALL MATCH (n:Keyed) RETURN n
  UNION ALL MATCH (n:Version) RETURN n
  UNION ALL MATCH (n:Source|Import) RETURN n
  UNION ALL MATCH (n:AuditRecord) RETURN n
}
RETURN labels(n) AS labels, properties(n) AS properties
