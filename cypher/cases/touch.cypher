// Marks the investigations that watch any of the keys, so that they are traced again.
UNWIND split($keys.text, $keys.end)[..-1] AS key
MATCH (watch:Watch {key: split(key, '\u001f')[0]}) USING INDEX SEEK watch:Watch(key)
WHERE watch.whole IS NULL OR watch.whole IN [key, watch.key + '\u001f']
WITH DISTINCT watch.investigation AS id
MATCH (investigation:Investigation {id: id}) USING INDEX SEEK investigation:Investigation(id)
WITH id, investigation, coalesce(investigation.checkAt = 0, false) AS wasMarked
SET investigation.checkAt = 0.0
RETURN id, wasMarked
