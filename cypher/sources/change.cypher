// A null in the changes removes that setting.
UNWIND $rows AS row
MERGE (source:Source {name: row.name})
SET source += row
