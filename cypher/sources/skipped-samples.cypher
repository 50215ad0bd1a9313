// What has to come again after a new pattern: an entry of each file that had skipped ones, and each rejected text.
MATCH (import:Import {source: $source})
UNWIND CASE WHEN $productsOnly THEN import.skippedProducts ELSE import.skippedSamples END AS sample
RETURN sample
UNION
MATCH (rejection:Rejection {sender: $source})
WHERE NOT $productsOnly AND rejection.dismissedAt IS NULL AND rejection.file IS NOT NULL
RETURN rejection.key AS sample
