// Format 6 indexes the search terms that products have had all along.
CREATE FULLTEXT INDEX product_terms IF NOT EXISTS FOR (n:Product) ON EACH [n.terms]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}};
CALL db.awaitIndexes(600);
