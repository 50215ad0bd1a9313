UNWIND $keys AS key
MATCH (n:Keyed {key: key})
RETURN collect([key, n.hash, n.base, n.aliases]) AS nodes
