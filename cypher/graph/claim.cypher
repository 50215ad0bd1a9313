// Null gives the claim up. See src/graph/consistency/claim.ts.
MERGE (claim:Singleton {name: 'claim'})
SET claim:Claim, claim.topics = $topics
