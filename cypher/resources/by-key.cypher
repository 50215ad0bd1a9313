UNWIND $keys AS key
MATCH (n:Keyed {key: key})
WHERE
// include resources/is-shown
RETURN
// include resources/ref
AS ref
