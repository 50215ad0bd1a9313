// A contained resource cannot be referred to from outside its container. A number that was only found in a
// product is no identifier of it.
UNWIND $rows AS row
MATCH (identifier:Keyed) USING INDEX SEEK identifier:Keyed(key)
WHERE identifier.key STARTS WITH row.prefix
WITH row, identifier
MATCH (identifier)<-[edge:IDENTIFIED_BY|KNOWN_AS|BIOLOGICAL_SOURCE_EVENT]-(holder)
WHERE edge.element IS NULL AND holder.source = row.source AND holder.hash IS NOT NULL AND NOT holder.key CONTAINS '#'
RETURN holder.key AS holder, identifier.key AS identifier, type(edge) = 'BIOLOGICAL_SOURCE_EVENT' AS asEvent
