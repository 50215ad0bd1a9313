// A contained resource cannot be referred to from outside its container.
UNWIND $rows AS row
MATCH (identifier:Keyed) USING INDEX SEEK identifier:Keyed(key)
WHERE identifier.key STARTS WITH row.prefix
WITH row, identifier
MATCH (identifier)<-[edge:IDENTIFIED_BY|KNOWN_AS|BIOLOGICAL_SOURCE_EVENT]-(holder)
WHERE holder.source = row.source AND holder.hash IS NOT NULL AND NOT holder.key CONTAINS '#'
RETURN holder.key AS holder, identifier.key AS identifier, type(edge) = 'BIOLOGICAL_SOURCE_EVENT' AS asEvent
