UNWIND $keys AS key
MATCH (start:Keyed {key: key})
WITH key, start
MATCH (start)<-[edge:PARENT_PRODUCT|PART_OF|MANAGING_ORGANIZATION|MERGED_INTO|MEMBER|SEQUENCE_CONTEXT|TYPING_OF]-(n)
WHERE type(edge) = $edge AND NOT n:Unheld
WITH DISTINCT key, n ORDER BY n.key
RETURN key, collect(
// include resources/ref
) AS refs
