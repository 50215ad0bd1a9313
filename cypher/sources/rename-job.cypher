UNWIND $rows AS row
MATCH (job:Keyed {key: row.from}) WHERE job:Job
SET job.key = row.to, job.isOverdue = null
