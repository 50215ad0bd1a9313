MATCH (l:Location)
WITH '' AS anchor, l
// include locations/passing
WITH anchor, collect([l.key, l.name, depth, km]) AS rows
// include locations/chunks
