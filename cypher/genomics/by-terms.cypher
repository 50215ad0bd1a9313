CALL db.index.fulltext.queryNodes('definition_terms', $lucene) YIELD node
RETURN node.key AS key
