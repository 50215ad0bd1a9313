MATCH (l:Location)
WITH '' AS anchor, l
// include locations/passing
RETURN count(l) AS count
