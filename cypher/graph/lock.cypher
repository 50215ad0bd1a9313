// A write to the node holds its lock until the transaction ends.
MERGE (lock:Singleton {name: 'lock'})
SET lock.taken = timestamp()
