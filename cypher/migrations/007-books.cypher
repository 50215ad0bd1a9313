// Format 7 keeps each import's batches, unfinished jobs, and the marks on rows that are void or in doubt.
CREATE INDEX import_id IF NOT EXISTS FOR (n:Import) ON (n.id);
CREATE INDEX import_tag IF NOT EXISTS FOR (n:Import) ON (n.tag);
CREATE INDEX batch_id IF NOT EXISTS FOR (n:Batch) ON (n.id);
CREATE INDEX batch_source IF NOT EXISTS FOR (n:Batch) ON (n.source);
CREATE INDEX repeats_saved IF NOT EXISTS FOR (n:Repeats) ON (n.source, n.savedAt);
// It has feeds and alerts.
CREATE INDEX feed_source IF NOT EXISTS FOR (n:Feed) ON (n.source);
CREATE INDEX feed_file_id IF NOT EXISTS FOR (n:FeedFile) ON (n.id);
CREATE INDEX feed_file_source IF NOT EXISTS FOR (n:FeedFile) ON (n.source);
CREATE INDEX alert_id IF NOT EXISTS FOR (n:Alert) ON (n.id);
CREATE CONSTRAINT alert_cause IF NOT EXISTS FOR (n:Alert) REQUIRE n.openFor IS UNIQUE;
// A case holds its bags, and an event may have a key.
CREATE INDEX task_holds IF NOT EXISTS FOR (n:Task) ON (n.holds);
CREATE INDEX task_used_on_hold IF NOT EXISTS FOR (n:Task) ON (n.usedOnHold);
CREATE INDEX event_key IF NOT EXISTS FOR (n:EventKey) ON (n.id);
CREATE INDEX event_key_source IF NOT EXISTS FOR (n:EventKey) ON (n.source);
CALL db.awaitIndexes(600);
// It also knows a product's component, similar numbers and people, and each source's newest event. This asks
// src/ingest/write/reindex.ts to work those out.
MATCH (source:Source)
SET source.reindexAfter = '', source.reindexProductsOnly = null, source.upgrading = true;
// Each case is traced again, which tells whose its tasks are and who among its people may be a donor.
MATCH (n:Investigation)
SET n.checkAt = 0;
