// One that was dismissed stays so when the same text comes again.
UNWIND $rows AS row
MERGE (rejection:Keyed {key: row.key})
SET rejection:Rejection, rejection += row.properties
WITH row, rejection WHERE rejection.dismissedAt IS NULL
UNWIND row.names AS key
MERGE (named:Keyed {key: key})
MERGE (rejection)-[:NAMES]->(named)
