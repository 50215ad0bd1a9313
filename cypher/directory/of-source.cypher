// All of a source's places or organizations, also those that were deleted or merged here.
MATCH (n:Keyed) USING INDEX n:Keyed(key)
WHERE n.key STARTS WITH $prefix AND n.hash IS NOT NULL AND NOT n.key CONTAINS '#'
RETURN n.key AS key, n.json AS json, n.edit AS edit, head([(n)-[:PART_OF]->(parent) | parent.key]) AS parent
