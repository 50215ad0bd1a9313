// Moves the clock to an odd value that it has never had, and puts the commit's topics into the journal. The clock keeps
// up with the time, so that a graph which was emptied, or put back to an earlier copy, does not repeat a tick under which
// an answer is cached.
MERGE (clock:Singleton {name: 'clock'})
WITH clock, coalesce(clock.tick, 0) AS before, CASE WHEN clock.tick > timestamp() * 2 THEN clock.tick ELSE timestamp() * 2 END AS tick
SET clock.tick = tick + 1 + tick % 2, clock.slot = (coalesce(clock.slot, 0) + 1) % toInteger($length)
WITH clock, before, 'commit ' + toString(clock.slot) AS name
// The oldest entry is replaced and not changed, so that no reader can get one entry's tick with another's topics.
OPTIONAL MATCH (oldest:Singleton {name: name})
DELETE oldest
CREATE (:Singleton {name: name, tick: clock.tick, before: before, topics: $topics})
RETURN clock.tick AS tick, before
