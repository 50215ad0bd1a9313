// Keeps each `l` that passes the whole filter, with its `anchor`, `depth` and `km`. For other queries to include.
WITH anchor, l WHERE
// include locations/filter
WITH anchor, l,
// include locations/depth
AS depth,
// include locations/distance
AS km
WHERE ($within IS NULL OR depth IS NOT NULL) AND ($points IS NULL OR km IS NOT NULL)
