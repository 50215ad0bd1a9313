// Returns the job if what traces read of it has changed.
UNWIND $rows AS row
MERGE (job:Keyed {key: row.key})
WITH row, job, coalesce(job.facts <> row.facts, true) AS changed
SET job:Job, job += row
WITH job, changed WHERE changed
RETURN job.key AS key
