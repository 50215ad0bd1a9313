// Format 8 stores each record's year, so that a year's report reads no other. This asks for a reindex, which works it out.
CREATE INDEX record_year IF NOT EXISTS FOR (n:Keyed) ON (n.year);
CALL db.awaitIndexes(600);
MATCH (source:Source)
SET source.reindexAfter = '', source.reindexProductsOnly = null, source.upgrading = true;
