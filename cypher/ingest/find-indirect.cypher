UNWIND $lookups AS lookup
MATCH (reference:Indirect {lookup: lookup}) USING INDEX reference:Indirect(lookup)
RETURN reference.key AS key, reference.target AS target
