// Lists those of the places that a text has found which pass the rest of the filter.
UNWIND $found AS key
MATCH (l:Keyed {key: key})
WITH '' AS anchor, l
// include locations/passing
WITH anchor, collect([l.key, l.name, depth, km]) AS rows
// include locations/chunks
