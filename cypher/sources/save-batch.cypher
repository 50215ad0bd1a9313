// Stores a batch with its import. Returns no row for an import that has been withdrawn meanwhile, or whose source has
// been removed.
UNWIND $rows AS row
MERGE (source:Source {name: row.import.source})
WITH row, source,
  head(COLLECT { MATCH (import:Import {id: row.import.id}) USING INDEX SEEK import:Import(id) RETURN import }) AS known
WHERE source.removing IS NULL AND CASE WHEN known IS NULL THEN row.isFirst ELSE known.state = 'UNFINISHED' END
MERGE (import:Import {id: row.import.id})
SET import += row.import
FOREACH (_ IN CASE row.import.state WHEN 'FINISHED' THEN [1] ELSE [] END | SET source.lastImportAt = row.import.at)
FOREACH (own IN [each IN [row.batch] WHERE each IS NOT NULL] |
  MERGE (batch:Batch {id: own.id, source: source.name})
  SET batch += own, batch.savedAt = timestamp()
  FOREACH (_ IN CASE WHEN own.repeats IS NULL THEN [] ELSE [1] END | SET batch:Repeats))
RETURN import.id AS id
