// The positioned places below a boundary, as far down as no other boundary lies between.
MATCH (start:Keyed {key: $key})
WITH start
MATCH (start)((above WHERE above = start OR NOT above.terms CONTAINS $bounded)<-[:PART_OF]-()){1,}(l)
WHERE l.position IS NOT NULL
RETURN l.key AS key, l.position.latitude AS latitude, l.position.longitude AS longitude
