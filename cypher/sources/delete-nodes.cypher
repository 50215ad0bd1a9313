// Some of a source's resources, placeholders and references, with their versions. Returns what they pointed at.
UNWIND $rows AS key
MATCH (n:Keyed {key: key})
WITH n, COLLECT { MATCH (version:Version {of: n.key}) RETURN version } AS versions, [(n)-->(to) WHERE to.source IS NULL | to.key] AS identifiers
FOREACH (version IN versions | DELETE version)
DETACH DELETE n
RETURN identifiers
