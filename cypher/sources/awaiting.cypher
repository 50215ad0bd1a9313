// An entry that was refused because its id was taken goes in under another source.
MATCH (rejection:Rejection) WHERE rejection.dismissedAt IS NULL AND (rejection.sender = $source OR rejection.anySource)
RETURN rejection.key AS key, rejection.awaits AS awaits
