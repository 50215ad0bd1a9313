RETURN NOT EXISTS { (:Keyed) } AS empty
