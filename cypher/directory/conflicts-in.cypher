// The parts of these places that have a conflict.
UNWIND $levels AS parent
MATCH (level:Keyed {key: parent})
MATCH (level)<-[:PART_OF]-(n:Resource)
WHERE n.replacedEdit IS NOT NULL
RETURN n.key AS key, parent
