// The first $limit places below each anchor, breadth first, as [key, name, parent, km]. Those that fail the
// filter have the km -1: they are needed to tell the depth of the others.
UNWIND $anchors AS anchor
OPTIONAL MATCH (start:Keyed {key: anchor})
CALL (start) {
  MATCH (start)<-[edges:PART_OF|WAS_PART_OF*1..]-(l)
  WHERE all(edge IN edges WHERE
  // include resources/held-at
  )
  WITH DISTINCT l LIMIT toInteger($limit)
  RETURN [l IN collect(l) | [l.key, l.name,
    head([(l)-[edge:PART_OF|WAS_PART_OF]->(parent) WHERE
    // include resources/held-at
    | parent.key]),
    // include locations/subtree-km
  ]] AS rows
}
// include locations/chunks
