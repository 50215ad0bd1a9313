// If the next writer has begun its commit, the clock is theirs to settle.
MATCH (clock:Singleton {name: 'clock'})
SET clock.tick = clock.tick + CASE WHEN clock.tick = $tick THEN 1 ELSE 0 END
