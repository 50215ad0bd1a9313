UNWIND $keys AS key
MATCH (n:Keyed {key: key})
WHERE n:Resource OR ((n:Placeholder OR n:Indirect) AND COUNT { (n)<--() } > COUNT { (n)<-[:WAS_PART_OF]-() })
RETURN
// include resources/ref
AS ref
