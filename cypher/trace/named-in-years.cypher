// The products of these years, and all that the other records of these years name.
CALL () {
  MATCH (record:Keyed) USING INDEX SEEK record:Keyed(year)
  WHERE record.year >= $from AND record.year <= $until
  RETURN record
  UNION ALL
  MATCH (record:Keyed {year: $any}) USING INDEX SEEK record:Keyed(year)
  RETURN record
}
UNWIND [(record)-[edge:{{UNIT_EDGES}}]->(item) | [item.key, edge.via]] +
  [(record)<-[:COLLECTION_PROCEDURE]-(product) | [product.key, null]] +
  CASE WHEN record:Product THEN [[record.key, null]] ELSE [] END AS named
WITH DISTINCT named
RETURN named[0] AS key, named[1] AS via ORDER BY key
