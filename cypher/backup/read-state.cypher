MATCH (installation:Singleton {name: 'installation'})
RETURN EXISTS { (:Keyed) } OR EXISTS { (:Token) } AS used, coalesce(installation.restoring, false) AS restoring
