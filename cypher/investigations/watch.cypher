UNWIND $rows AS key
CREATE (:Watch {key: key, investigation: $id})
