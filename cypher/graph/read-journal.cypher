// The journal's commits from $from to $to, apart from those that the reader knows.
MATCH (commit:Singleton) USING INDEX commit:Singleton(name)
WHERE commit.name STARTS WITH 'commit ' AND $from <= commit.tick <= $to AND NOT commit.tick IN $known
RETURN commit.tick AS tick, commit.before AS before, commit.topics AS topics
