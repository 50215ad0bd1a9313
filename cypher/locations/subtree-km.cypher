// The km of `l` in a subtree's row: -1 if it fails the filter, else its distance or null. For other queries to include.
CASE WHEN $plain THEN null WHEN
// include locations/filter
AND ($within IS NULL OR
// include locations/depth
IS NOT NULL) THEN coalesce(
// include locations/distance
, CASE WHEN $points IS NOT NULL THEN -1 END) ELSE -1 END
