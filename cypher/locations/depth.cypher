// How far `l` is below $within, else null. For other queries to include.
CASE WHEN $within IS NULL THEN null ELSE
  head([step IN [path = (l)-[:PART_OF*]->(above) | [above.key, length(path)]] WHERE step[0] = $within | step[1]])
END
