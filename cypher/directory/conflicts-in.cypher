// The parts of these places that have a conflict.
UNWIND $levels AS parent
MATCH (:Keyed {key: parent})<-[:PART_OF]-(n:Resource)
WHERE n.replacedEdit IS NOT NULL
RETURN n.key AS key, parent
