// Marks the investigations that watch any of the keys. One that is marked already keeps its earlier time.
UNWIND split($keys.text, $keys.end)[..-1] AS key
MATCH (watch:Watch {key: key}) USING INDEX SEEK watch:Watch(key)
WITH DISTINCT watch.investigation AS id
MATCH (investigation:Investigation {id: id}) USING INDEX SEEK investigation:Investigation(id)
SET investigation.touchedAt = coalesce(investigation.touchedAt, $now)
