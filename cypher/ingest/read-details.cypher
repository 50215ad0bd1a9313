UNWIND $keys AS wanted
MATCH (resource:Keyed {key: wanted})
UNWIND [wanted] + coalesce(resource.contained, []) AS key
MATCH (n:Keyed {key: key})
RETURN key,
  n {.hash, .json, .lastUpdated, .versionId, .importedAt, .since, .parent, .edit, .replacedEdit, .origin, .superseded, .contained, .firstSeen} AS node,
  COLLECT {
    MATCH (v:Version {of: key}) USING INDEX v:Version(of)
    RETURN v {.hash, .lastUpdated, .versionId, .importedAt, .since, .parent, .edit, .replacedEdit, .origin, .superseded,
      json: CASE WHEN NOT n.edit CONTAINS '"sentJson"' THEN v.json END}
  } AS history,
  EXISTS { (n)<-[:MERGED_INTO]-() } AS hasMerged,
  [(n)-[edge]->(target) | [elementId(edge), type(edge), target.key, properties(edge), target.type]] AS edges
