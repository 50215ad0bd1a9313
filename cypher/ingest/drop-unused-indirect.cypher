// Returns the nodes that may have lost their last use with it.
UNWIND $rows AS key
MATCH (reference:Keyed {key: key})
MATCH (target:Keyed {key: reference.target})
WITH key, reference, target
WHERE NOT EXISTS { (target)<-[edge]-() WHERE edge.via = key }
WITH reference, [target.key] + [(reference)-->(identifier) | identifier.key] AS freed
DETACH DELETE reference
WITH freed
UNWIND freed AS key
RETURN key
