UNWIND $keys AS key
MATCH (n:Keyed {key: key})
WHERE n.hash IS NOT NULL AND NOT n:Unheld
RETURN key,
  n {.hash, .json, .lastUpdated, .versionId, .importedAt, .since, .parent, .edit, .replacedEdit} AS current,
  COLLECT {
    MATCH (v:Version {of: key}) USING INDEX v:Version(of)
    RETURN v {.hash, .json, .lastUpdated, .versionId, .importedAt, .since, .parent, .edit, .replacedEdit}
  } AS history
