// The kept places whose merged ones may fit a text. Those are few, and in no index.
MATCH (merged:Merged) USING SCAN merged:Merged
WHERE any(pattern IN $patterns WHERE merged.terms CONTAINS pattern)
WITH merged
MATCH (merged)-[:MERGED_INTO*1..]->(kept:Resource {type: $type})
RETURN kept.key AS key, merged.name AS name, merged.terms AS terms
