MATCH (installation:Singleton {name: 'installation'})
RETURN EXISTS { (:Keyed) } OR EXISTS { (:Token) } OR EXISTS { (:Investigation) } OR EXISTS { (:SiteText) } AS used, coalesce(installation.restoring, false) AS restoring
