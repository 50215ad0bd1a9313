// Finds the resources of a source that own an identifier, by the start of the identifier's key. Left out are contained
// resources, which cannot be referred to from outside their container, and edges with an `element`: a number that was
// only found by searching a product is not its identifier.
UNWIND $rows AS row
MATCH (identifier:Keyed) USING INDEX SEEK identifier:Keyed(key)
WHERE identifier.key STARTS WITH row.prefix
WITH row, identifier
MATCH (identifier)<-[edge:IDENTIFIED_BY|KNOWN_AS|BIOLOGICAL_SOURCE_EVENT]-(owner)
WHERE edge.element IS NULL AND owner.source = row.source AND owner.hash IS NOT NULL AND NOT owner.key CONTAINS '#'
  // An identifier that a place gained in a merge still belongs to the merged one, which leads to it.
  AND CASE WHEN owner:Location THEN NOT EXISTS { (owner)<-[:MERGED_INTO*1..]-()-[:IDENTIFIED_BY]->(identifier) }
    // That ends when the source gives it to a third place.
    WHEN owner:Merged THEN NOT EXISTS {
      (identifier)<-[:IDENTIFIED_BY]-(third:Location {source: row.source}) WHERE NOT EXISTS { (owner)-[:MERGED_INTO*1..]->(third) }
    }
    ELSE true END
RETURN owner.key AS owner, identifier.key AS identifier, type(edge) = 'BIOLOGICAL_SOURCE_EVENT' AS asEvent
