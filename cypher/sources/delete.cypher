UNWIND $rows AS name
MATCH (source:Source {name: name})
FOREACH (import IN COLLECT { MATCH (import:Import {source: name}) RETURN import } | DELETE import)
DELETE source
