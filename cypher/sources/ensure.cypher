UNWIND $rows AS name
MERGE (:Source {name: name})
