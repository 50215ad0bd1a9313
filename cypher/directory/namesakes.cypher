// The records that a table has numbered, since they have one name and parent and no code, and the first of each such set.
MATCH (n:Keyed) USING INDEX n:Keyed(key)
WHERE n.key STARTS WITH $prefix AND n.key =~ '.*[0-9a-f]{16}-[0-9]+'
UNWIND [n.key, left(n.key, size(n.key) - size(last(split(n.key, '-'))) - 1)] AS key
WITH DISTINCT key
MATCH (each:Keyed {key: key})
RETURN key, each.json AS json, each.edit AS edit
