// Lists the organizations that pass a filter. They come from $keys, or the full-text index, or else from all there are.
CALL () {
  UNWIND coalesce($keys, []) AS key
  MATCH (o:Keyed {key: key})
  RETURN o
  UNION ALL
  UNWIND CASE WHEN $keys IS NULL AND $lucene <> '' THEN [$lucene] ELSE [] END AS lucene
  CALL db.index.fulltext.queryNodes('organization_terms', lucene) YIELD node
  RETURN node AS o
  UNION ALL
  UNWIND CASE WHEN $keys IS NULL AND $lucene = '' THEN [1] ELSE [] END AS everything
  MATCH (o:Organization)
  RETURN o
}
WITH o WHERE NOT o.key CONTAINS '#'
  AND ($root IS NULL OR $root <> EXISTS { (o)-[:PART_OF]->(:Resource) })
  AND ($within IS NULL OR $within IN [(o)-[:PART_OF*1..]->(above) | above.key])
RETURN o.key AS key, o.name AS name
