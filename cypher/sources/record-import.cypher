MERGE (source:Source {name: $import.source})
SET source.lastImportAt = $import.at
MERGE (import:Import {source: $import.source, id: $import.id})
SET import = $import
