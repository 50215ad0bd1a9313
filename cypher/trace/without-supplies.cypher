// The products whose collection or processing names no lot, or no serial number. It knows the usual ways of naming a
// supply, so a rare way costs only a needless gap.
MATCH (product:Product) USING INDEX product:Product(key)
WHERE product.key IS NOT NULL
WITH product, EXISTS { (product)-[:PARENT_PRODUCT]->() } AS isMade
// A collection is of the whole donation, and may be recorded for its number or for any of its bags.
WITH product, isMade, [product] + [(product)-[:IDENTIFIED_BY]->()<-[:IDENTIFIED_BY]-(same:Indirect) | same] + COLLECT {
  MATCH (product)-[:BIOLOGICAL_SOURCE_EVENT]->()<-[:BIOLOGICAL_SOURCE_EVENT|IDENTIFIED_BY*0..1]-(same)
  WHERE NOT isMade AND NOT EXISTS { (same)-[:PARENT_PRODUCT]->() }
  RETURN same LIMIT 50
} AS names
WITH product, isMade, names + COLLECT {
  UNWIND names AS name
  UNWIND [(name)<-[:USED|MENTIONS]-(record) | record] + [(name)-[:COLLECTION_PROCEDURE]->(record) | record] AS record
  RETURN DISTINCT record
} AS records
WITH product, isMade, records, [record IN records WHERE record:Procedure AND (record.facts CONTAINS '"purpose":"donation"' OR EXISTS { (record)<-[:COLLECTION_PROCEDURE]-() })] AS collections
WHERE isMade OR collections <> [] OR product.facts CONTAINS '"when"' OR EXISTS { (product)-[:COLLECTED_FROM|COLLECTION_PROCEDURE]->() }
WITH product, isMade, collections, COLLECT {
  // Plain FHIR has no link from a product to its collection, so its donor's Procedures come with their times.
  UNWIND records + [(product)-[:COLLECTED_FROM]->()<-[:SUBJECT]-(other:Procedure) WHERE NOT isMade AND collections = [] | other] AS record
  UNWIND [record] + [(record)-[:USED|MENTIONS]->(supply) WHERE NOT supply:Product | supply] +
    [(record)-[:USED|MENTIONS]->(:Indirect)-[:IDENTIFIED_BY]->()<-[:LOT]-(supply) | supply] AS supply
  MATCH (supply)-[:LOT*0..1]->()-[number:LOT]->(lot)
  WHERE lot.key ENDS WITH $lotSystem AND lot.key <> $unknownLot
  RETURN DISTINCT [coalesce(number.part = $serial, false), CASE WHEN NOT record IN records THEN record.facts ELSE '' END]
} AS numbers
WHERE NOT ([true, ''] IN numbers AND [false, ''] IN numbers)
RETURN product.key AS key, isMade, [record IN [product] + collections | record.facts] AS facts, numbers
