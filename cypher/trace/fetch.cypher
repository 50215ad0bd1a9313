// Fetches the nodes that the tracing rules are likely to read. They ask again for any that is missing, so the choice of
// nodes decides only the number of round trips. The lists of edges at the end are different: the rules never see an edge
// that is left out there. DISTINCT straight after a variable-length pattern makes it a breadth-first search, whose cost
// follows nodes and edges and not paths.
CALL () {
  CALL () {
    UNWIND $down AS key
    MATCH (start:Keyed {key: key})
    WITH start
    MATCH (start)<-[:{{DOWNSTREAM_EDGES}}*0..]-(n)
    RETURN DISTINCT n
    UNION ALL
    UNWIND $up AS key
    MATCH (start:Keyed {key: key})
    WITH start
    MATCH (start)-[:{{UPSTREAM_EDGES}}*0..]->(n)
    RETURN DISTINCT n
    UNION ALL
    UNWIND $near AS key
    MATCH (n:Keyed {key: key})
    RETURN n
  }
  // Adds source events and shared identifiers, and the other records that carry them. Where more than 50 records carry
  // the same one, those records are not fetched until a rule asks for them.
  WITH DISTINCT n AS from
  UNWIND [from] + [(from)-[:BIOLOGICAL_SOURCE_EVENT|IDENTIFIED_BY]->(shared) WHERE shared:SourceEvent OR 1 < COUNT { (shared)<--() } <= 50 | shared] AS n
  WITH DISTINCT n AS from
  UNWIND [from] + CASE WHEN COUNT { (from)<-[:BIOLOGICAL_SOURCE_EVENT]-() } + COUNT { (from)<-[:IDENTIFIED_BY]-() } <= 50
    THEN [(from)<-[:BIOLOGICAL_SOURCE_EVENT|IDENTIFIED_BY]-(owner) | owner] ELSE [] END AS n
  // Adds the records of uses and moves, and the people whom they name.
  WITH DISTINCT n AS from
  UNWIND [from] + [(from)<-[:{{EDGES_INTO_UNIT}}]-(record) | record] AS n
  WITH DISTINCT n AS from
  UNWIND [from] + [(from)-[:{{PERSON_EDGES}}]->(person) | person] +
    // Adds the places that an unused unit moved between, which the rules read to tell whether its holder changed.
    CASE WHEN from:{{TRANSFER_LABELS}} AND EXISTS { (from)-[:ITEM]->(unit) WHERE NOT (unit)<-[:USED]-() }
      THEN [(from)-[:ORIGIN|DESTINATION]->(place) | place] ELSE [] END AS n
  WITH DISTINCT n AS from
  MATCH (from)-[:PART_OF*0..]->(n)
  RETURN DISTINCT n
  UNION ALL
  UNWIND $row AS key
  MATCH (n:Keyed {key: key})
  RETURN n
}
// Whoever gives $most gives up on an answer of that size, so the rest need not be found.
WITH DISTINCT n LIMIT toInteger(coalesce($most, 1e15))
WITH collect(n) AS found, collect(DISTINCT n.source) AS sources
// Adds the few nodes that each source has for itself, and the shortened forms of each donation's number, which follows
// "id:" in its key. Most traces read them, and would run all their rules again for that.
WITH found, COLLECT { UNWIND sources AS source UNWIND $ofSource AS form RETURN form[0] + source + form[1] } +
  COLLECT { UNWIND [n IN found WHERE n:SourceEvent] AS event UNWIND $cuts AS cut RETURN 'id:' + substring(event.key, 3 + toInteger(cut)) } AS spare
WITH spare, found + COLLECT {
  UNWIND spare AS key
  MATCH (n:Keyed {key: key})
  RETURN n
} AS nodes
// The nodes are returned 25 to a record, because the driver decodes small records fastest.
UNWIND range(0, size(nodes), 25) AS first
WITH CASE first WHEN 0 THEN spare END AS spare, [n IN nodes[first..first + 25] | [
  n.key,
  CASE WHEN n:Resource THEN 'held' WHEN n:Indirect THEN 'indirect' WHEN n:Unheld THEN 'unheld'
    WHEN n:Earlier THEN 'earlier' ELSE 'absent' END,
  n.type, n.facts, n.target, n.firstSeen, n.name,
  // The outgoing edges. Left out are those to the units of a stock count or a rejection, of which there can be thousands.
  // For an identifier that has no other owner there is only its key.
  [(n)-[edge]->(to)
    WHERE CASE type(edge)
      WHEN 'ITEM' THEN n:{{STOCK_RECORD_LABELS}} OR n:Earlier OR COUNT { (n)-[:SUBJECT]->() } > 0
      WHEN 'MENTIONS' THEN NOT (n:{{STOCK_LIST_LABELS}})
      WHEN 'NAMES', 'KNOWN_AS', 'DOUBTS', 'VOIDS', 'KEEPS' THEN false
      ELSE true END
    | CASE WHEN type(edge) = 'IDENTIFIED_BY' AND NOT n:Indirect AND COUNT { (to)<--() } = 1 THEN to.key
      ELSE [type(edge), to.key, CASE WHEN isEmpty(keys(edge)) THEN null ELSE properties(edge) END] END],
  [(n)<-[edge:{{INCOMING_EDGES}}]-(from)
    | [type(edge), from.key, CASE WHEN isEmpty(keys(edge)) THEN null ELSE properties(edge) END]]
]] AS rows
// A scan by label finds every job that lasts, whatever others come and go meanwhile.
RETURN rows, spare, CASE WHEN $withJobs AND spare IS NOT NULL THEN COLLECT { MATCH (job:Job) RETURN [job.key, job.facts] } END AS jobs,
// include graph/clock-after-rows
AS tick
