// Resources, placeholders, indirect references and identifiers share one space of keys.
CREATE CONSTRAINT keyed_key IF NOT EXISTS FOR (n:Keyed) REQUIRE n.key IS UNIQUE;
// The lock, the clock and the installation.
CREATE CONSTRAINT singleton_name IF NOT EXISTS FOR (n:Singleton) REQUIRE n.name IS UNIQUE;
CREATE CONSTRAINT audit_id IF NOT EXISTS FOR (n:AuditRecord) REQUIRE n.id IS UNIQUE;
CREATE INDEX indirect_lookup IF NOT EXISTS FOR (n:Indirect) ON (n.lookup);
CREATE INDEX placeholder_type IF NOT EXISTS FOR (n:Placeholder) ON (n.type);
CREATE INDEX version_of IF NOT EXISTS FOR (n:Version) ON (n.of);
CREATE INDEX person_tag IF NOT EXISTS FOR (n:Person) ON (n.tag);
CREATE INDEX product_key IF NOT EXISTS FOR (n:Product) ON (n.key);
CREATE INDEX location_key IF NOT EXISTS FOR (n:Location) ON (n.key);
CREATE INDEX location_updated IF NOT EXISTS FOR (n:Location) ON (n.lastUpdated);
CREATE POINT INDEX location_position IF NOT EXISTS FOR (n:Location) ON (n.position);
// Terms are folded and split before they are stored, so the analyzer only has to part them.
CREATE FULLTEXT INDEX location_terms IF NOT EXISTS FOR (n:Location) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}};
CREATE FULLTEXT INDEX definition_terms IF NOT EXISTS FOR (n:MolecularDefinition) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}};
CALL db.awaitIndexes(600);
