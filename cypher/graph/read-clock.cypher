MATCH (clock:Singleton {name: 'clock'}) RETURN clock.tick AS tick
