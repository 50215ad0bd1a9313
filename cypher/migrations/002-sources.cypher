CREATE CONSTRAINT source_name IF NOT EXISTS FOR (n:Source) REQUIRE n.name IS UNIQUE;
CREATE INDEX import_sources IF NOT EXISTS FOR (n:Import) ON (n.source);
CREATE INDEX rejection_sender IF NOT EXISTS FOR (n:Rejection) ON (n.sender);
CALL db.awaitIndexes(600);
// Format 2 has other edges and facts. This asks src/ingest/write/reindex.ts to work them out for every source.
MATCH (n:Keyed) WHERE n.hash IS NOT NULL
WITH n.source AS name, max(n.importedAt) AS lastImportAt
MERGE (source:Source {name: name})
ON CREATE SET source.lastImportAt = lastImportAt, source.reindexAfter = '', source.upgrading = true;
