// Finds all that any record puts in $places, or in a place that was part of them during the period. The tracing rules
// then decide which units were there at the time.
UNWIND $places AS wanted
MATCH (place:Keyed {key: wanted})
WITH place
MATCH (place)<-[edges:PART_OF|WAS_PART_OF|MERGED_INTO*0..]-(part)
WHERE all(edge IN edges WHERE (edge.from IS NULL OR edge.from < $until) AND (edge.until IS NULL OR edge.until > $from))
WITH DISTINCT part
// The units of a merged place are with the one that was kept, so that is looked into like a rack.
MATCH (part)-[at:{{PLACE_EDGES}}|NAMES|MERGED_INTO]-(record)
WHERE (type(at) = 'MERGED_INTO') = (startNode(at) = part)
WITH record, collect(DISTINCT at.part) AS listings
CALL (record, listings) {
  MATCH (record)-[names:{{UNIT_EDGES}}]->(item)
  WHERE names.part IS NULL OR names.part IN listings
  // An InventoryItem stands for the product that it describes.
  OPTIONAL MATCH (item:{{STOCK_RECORD_LABELS}})-[describes:ITEM|MENTIONS]->(product)
  WITH coalesce(product, item) AS unit, coalesce(describes, names) AS edge
  WHERE NOT (unit:{{STOCK_RECORD_LABELS}})
  RETURN unit.key AS key, edge.via AS via, 'unit' AS kind
  UNION ALL
  MATCH (record)<-[:COLLECTION_PROCEDURE]-(unit)
  RETURN unit.key AS key, null AS via, 'unit' AS kind
  UNION ALL
  WITH record WHERE record.namesNothing OR record:Rejection
  RETURN record.key AS key, null AS via, 'nothing' AS kind
  UNION ALL
  MATCH (record)-[:MOVED_PLACE]->(rack)
  RETURN rack.key AS key, null AS via, 'place' AS kind
  UNION ALL
  WITH record WHERE record:Location OR record:Merged
  RETURN record.key AS key, null AS via, 'place' AS kind
}
RETURN DISTINCT key, via, kind
