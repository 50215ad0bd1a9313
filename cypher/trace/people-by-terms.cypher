// Lists the keys of the patients that match each of the full-text queries.
UNWIND $queries AS lucene
RETURN COLLECT {
  CALL db.index.fulltext.queryNodes('patient_terms', lucene, {limit: toInteger($limit)}) YIELD node
  RETURN node.key
} AS keys
