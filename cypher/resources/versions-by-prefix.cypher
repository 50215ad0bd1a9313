// The versions, without their content, of each resource whose key starts with $prefix and that has a version which is
// dated, or which arrived, at $since or later. `merges` are the times at which its parent was merged into another.
MATCH (n:Keyed) USING INDEX n:Keyed(key)
WHERE n.key STARTS WITH $prefix AND n.source = $source AND n.hash IS NOT NULL AND NOT n.key CONTAINS '#'
WITH n, n {.hash, .lastUpdated, .versionId, .importedAt, .since, .edit, .replacedEdit} AS current, COLLECT {
  MATCH (v:Version {of: n.key}) USING INDEX v:Version(of)
  RETURN v {.hash, .lastUpdated, .versionId, .importedAt, .since, .edit, .replacedEdit}
} AS history, COLLECT {
  MATCH (n)-[edge:PART_OF]->() WHERE edge.forwarded IS NOT NULL
  UNWIND edge.forwarded AS key
  MATCH (merged:Keyed {key: key})
  RETURN merged.importedAt
} AS merges
WHERE any(at IN merges WHERE at >= $since) OR any(version IN history + current WHERE version.importedAt >= $since OR version.lastUpdated >= $since)
RETURN n.key AS key, current, history, merges
