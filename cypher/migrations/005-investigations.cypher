CREATE CONSTRAINT investigation_id IF NOT EXISTS FOR (n:Investigation) REQUIRE n.id IS UNIQUE;
CREATE INDEX investigation_number IF NOT EXISTS FOR (n:Investigation) ON (n.number);
CREATE INDEX investigation_status IF NOT EXISTS FOR (n:Investigation) ON (n.status);
CREATE INDEX investigation_check IF NOT EXISTS FOR (n:Investigation) ON (n.checkAt);
CREATE INDEX investigation_changed IF NOT EXISTS FOR (n:Investigation) ON (n.changedAt);
CREATE INDEX task_investigation IF NOT EXISTS FOR (n:Task) ON (n.investigation);
CREATE CONSTRAINT task_id IF NOT EXISTS FOR (n:Task) REQUIRE n.id IS UNIQUE;
CREATE INDEX task_overdue IF NOT EXISTS FOR (n:Task) ON (n.overdueFrom);
CREATE INDEX opening_investigation IF NOT EXISTS FOR (n:OpeningTrace) ON (n.investigation);
CREATE INDEX watch_key IF NOT EXISTS FOR (n:Watch) ON (n.key);
CREATE INDEX watch_investigation IF NOT EXISTS FOR (n:Watch) ON (n.investigation);
CREATE INDEX dismissal_id IF NOT EXISTS FOR (n:Dismissal) ON (n.id);
CREATE FULLTEXT INDEX patient_terms IF NOT EXISTS FOR (n:Patient) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}};
CREATE FULLTEXT INDEX organization_terms IF NOT EXISTS FOR (n:Organization) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}};
CALL db.awaitIndexes(600);
// Format 5 gives patients and organizations search terms, and places more of them. This asks for a reindex, which works them out.
MATCH (source:Source)
SET source.reindexAfter = '', source.reindexProductsOnly = null, source.upgrading = true;
