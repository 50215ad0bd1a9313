MATCH (import:Import {source: $source})
UNWIND import.skippedSamples AS sample
RETURN DISTINCT sample
