// Each key that is there, by its place in $keys. In small records, which the driver decodes fastest.
WITH split($keys.text, $keys.end)[..-1] AS keys
UNWIND range(0, size(keys) - 1) AS place
MATCH (n:Keyed {key: keys[place]})
WITH collect(CASE WHEN n.base IS NULL AND n.aliases IS NULL THEN [place, n.hash] ELSE [place, n.hash, n.base, n.aliases] END) AS nodes
UNWIND range(0, size(nodes), 100) AS first
RETURN nodes[first..first + 100] AS nodes
