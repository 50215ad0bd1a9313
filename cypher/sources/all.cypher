MATCH (source:Source) WHERE $names IS NULL OR source.name IN $names
RETURN properties(source) AS source,
  COUNT { MATCH (rejection:Rejection {sender: source.name}) WHERE rejection.dismissedAt IS NULL } AS openRejections
ORDER BY source.name
