// The places and organizations that have had a conflict, also those that a file has deleted.
MATCH (n:Location|Organization|Placeholder)
WHERE n.replacedEdit <> '[]' AND ($source IS NULL OR n.source = $source)
RETURN n.key AS key, n.json AS json, n.replacedEdit AS replacedEdit
