// One statement, so that the tasks belong to the same moment as far as Neo4j allows. They come in parts, since decoding
// one huge row would keep a server from answering. Only the first row has the header.
MATCH (n:Investigation {id: $id}) USING INDEX SEEK n:Investigation(id)
WITH n.json AS json, n.checkAt AS checkAt, CASE WHEN $withTasks THEN COLLECT {
  MATCH (task:Task {investigation: $id}) USING INDEX SEEK task:Task(investigation)
  RETURN task.json
} ELSE [] END AS tasks
UNWIND range(0, size(tasks), 200) AS start
RETURN CASE start WHEN 0 THEN json END AS json, checkAt, tasks[start..start + 200] AS tasks
