UNWIND $keys AS key
MATCH (n:Keyed {key: key})
WHERE n:Merged
MATCH path = (n)-[:MERGED_INTO*1..]->(kept)
WHERE all(each IN nodes(path)[..-1] WHERE $at IS NULL OR each.mergedAt <= $at)
WITH key, kept ORDER BY length(path)
RETURN key, last(collect(kept.key)) AS kept
