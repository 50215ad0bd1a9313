// Finds places without a name or a position. A position is expected only of a
// place without parts. A freezer takes that of its hospital, so one from above will do, unless a sibling has its own.
// Zero for both coordinates is how many lists say that there is none.
MATCH (l:Location)
WHERE ($source IS NULL OR l.source = $source) AND NOT l.key CONTAINS '#'
OPTIONAL MATCH (l)-[:PART_OF]->(parent)
WITH parent, collect(l) AS siblings, count(l.position) AS placed
WITH siblings, placed = 0 AND parent IS NOT NULL AND EXISTS { (parent)-[:PART_OF*0..]->(above WHERE above.position IS NOT NULL) } AS inherits
UNWIND siblings AS l
WITH l, l.name IS NULL AS isNameless,
  NOT inherits AND coalesce(l.position.latitude = 0 AND l.position.longitude = 0, true)
    AND none(term IN $exempt WHERE l.terms CONTAINS term) AND COUNT { (l)<-[:PART_OF]-() } = 0 AS isUnplaced
WHERE isNameless OR isUnplaced
RETURN l.key AS key, isNameless, isUnplaced
