// Lists the places that were at the top at the time $at. No index knows that, so it reads every place.
MATCH (l:Location|Merged)
WHERE l.type = 'Location' AND coalesce(l.mergedAt > $at, true) AND NOT EXISTS {
  MATCH (l)-[edge:PART_OF|WAS_PART_OF]->(parent:Resource|Merged) WHERE
  // include resources/held-at
} AND ($sources IS NULL OR l.source IN $sources)
WITH '' AS anchor, l
// include directory/passing
WITH anchor, collect([l.key, l.name, depth, km]) AS rows
// include directory/chunks
