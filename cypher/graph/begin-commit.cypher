// To the next odd value. It starts at the time, so an emptied graph never repeats an old tick.
MERGE (clock:Singleton {name: 'clock'})
ON CREATE SET clock.tick = timestamp() * 2
SET clock.tick = clock.tick + 1 + clock.tick % 2
RETURN clock.tick AS tick
