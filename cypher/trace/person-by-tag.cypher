MATCH (person:Person {tag: $tag}) USING INDEX person:Person(tag)
RETURN person.key AS key
