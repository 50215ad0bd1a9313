MATCH (import:Import {source: $source}) WHERE import.id < $before
WITH import ORDER BY import.id DESC LIMIT toInteger($limit)
RETURN import {.id, .source, .at, .actor, .name, .report} AS import
