// With `$dismissedAt` the node stays, and else it goes. Returns what it named, which may now be unused.
UNWIND $rows AS key
MATCH (rejection:Keyed {key: key}) WHERE rejection:Rejection AND rejection.dismissedAt IS NULL
WITH rejection, [(rejection)-[edge:NAMES]->() | edge] AS edges, [(rejection)-[:NAMES]->(named) | named.key] AS names
FOREACH (edge IN edges | DELETE edge)
SET rejection.dismissedAt = $dismissedAt, rejection.awaits = null
FOREACH (_ IN CASE WHEN $dismissedAt IS NULL THEN [1] ELSE [] END | DELETE rejection)
RETURN names
