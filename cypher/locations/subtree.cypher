// The first $limit places below each anchor, breadth first, as [key, name, parent, km]. Those that fail the
// filter have the km -1: they are needed to tell the depth of the others.
UNWIND $anchors AS anchor
OPTIONAL MATCH (start:Keyed {key: anchor})
CALL (start) {
  MATCH (start)<-[:PART_OF*1..]-(l)
  WITH DISTINCT l LIMIT toInteger($limit)
  // A fifth faster than collecting the rows themselves.
  RETURN [l IN collect(l) | [l.key, l.name,
    CASE WHEN l.parent CONTAINS '?' THEN head([(l)-[:PART_OF]->(parent) | parent.key]) ELSE l.parent END,
    // include locations/subtree-km
  ]] AS rows
}
// include locations/chunks
