// Moves the edges that end at a merged place to the place that was kept. `via` keeps the key that the resource states.
// A part belonged to the merged place until the merge, so that stretch of its edge stays.
MATCH (merged:Merged) USING SCAN merged:Merged
WITH merged
MATCH (kept)<-[:MERGED_INTO]-(merged)<-[old]-(from)
WHERE type(old) <> 'MERGED_INTO' AND NOT (type(old) = 'WAS_PART_OF' AND old.until <= merged.mergedAt)
WITH kept, merged, old, from,
  type(old) IN ['PART_OF', 'WAS_PART_OF'] AND coalesce(old.from < merged.mergedAt, true) AS isSplit
CREATE (from)-[edge:$(type(old))]->(kept)
SET edge = properties(old), edge.via = coalesce(old.via, merged.key), edge.forwarded = coalesce(old.forwarded, []) + merged.key
FOREACH (_ IN CASE WHEN isSplit THEN [1] ELSE [] END |
  CREATE (from)-[past:WAS_PART_OF]->(merged)
  SET past = properties(old), past.until = merged.mergedAt, past.written = null, edge.from = merged.mergedAt)
FOREACH (_ IN CASE WHEN type(old) = 'PART_OF' THEN [1] ELSE [] END | SET from.parentMerged = true)
DELETE old
RETURN DISTINCT from.key AS from, type(edge) AS type, kept.key AS end
