// The clock, for other queries to include as their `tick` (see src/graph/snapshot-reader.ts). Its name is
// worked out from `rows`, so no plan can read it before them.
coalesce(head(COLLECT {
  MATCH (clock:Singleton {name: CASE WHEN size(rows) >= 0 THEN 'clock' END}) RETURN clock.tick
}), 0)
