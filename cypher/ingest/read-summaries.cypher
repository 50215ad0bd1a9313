// An edited version comes without its origin. That makes the import read it whole, also for an entry that says the same.
// Summarizes each node of $keys that exists, and names it by its index in $keys. The summaries are returned 100 to a
// record, because the driver decodes small records fastest.
WITH split($keys.text, $keys.end)[..-1] AS keys
UNWIND range(0, size(keys) - 1) AS place
MATCH (n:Keyed {key: keys[place]})
WITH collect(CASE WHEN n.base IS NULL AND n.aliases IS NULL THEN [place, n.hash, CASE WHEN n.edit IS NULL THEN n.origin END] ELSE [place, n.hash, CASE WHEN n.edit IS NULL THEN n.origin END, n.base, n.aliases] END) AS nodes
UNWIND range(0, size(nodes), 100) AS first
RETURN nodes[first..first + 100] AS nodes
