// include locations/around
RETURN count(l) AS count
