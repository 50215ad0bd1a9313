// Takes the write lock that all processes share, or the lock with $name. Neo4j locks a node that is written to until the transaction ends.
MERGE (lock:Singleton {name: coalesce($name, 'lock')})
SET lock.taken = timestamp()
// The reservation is found by its label, since a look-up by name would lock it too.
RETURN head(COLLECT { MATCH (reservation:Reservation) WHERE $name IS NULL RETURN reservation.topics }) AS reserved
