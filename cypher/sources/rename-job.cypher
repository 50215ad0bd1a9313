// An interrupted job may have the new key already. The old job is then closed as usual.
UNWIND $rows AS row
MATCH (job:Keyed {key: row.from}) WHERE job:Job AND NOT EXISTS { MATCH (other:Keyed {key: row.to}) }
SET job.key = row.to, job.isOverdue = null
