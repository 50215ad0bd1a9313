UNWIND $rows AS row
MATCH (installation:Singleton {name: 'installation'})
SET installation += row
