MATCH (rejection:Rejection {sender: $source}) WHERE rejection.dismissedAt IS NULL AND rejection.key > $after
WITH rejection ORDER BY rejection.key LIMIT toInteger($limit)
RETURN rejection {.key, .at, .file, .facts, .message} AS rejection, [(rejection)-[:NAMES]->(named) | named.key] AS names
