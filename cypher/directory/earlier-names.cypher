// The present places or organizations with a past version that has one of these words somewhere in it.
MATCH (version:Version) USING INDEX version:Version(of)
WHERE version.of CONTAINS $type + '/'
WITH version, toLower(version.json) AS text
WHERE any(word IN $words WHERE text CONTAINS word)
MATCH (n:Keyed {key: version.of}) WHERE n:Resource AND NOT version.json CONTAINS '"' + n.name + '"'
RETURN n.key AS key, version.json AS json
LIMIT toInteger($most)
