// Sends each anchor's `rows` in pieces: a record for each row is slow, and the driver decodes a long one slower still.
// For other queries to include. The tick must follow every read, so they either collect the rows of all anchors
// first, or give each anchor a record.
WITH anchor, rows,
// include graph/clock-after-rows
AS tick
UNWIND range(0, size(rows), 100) AS first
RETURN anchor, rows[first..first + 100] AS rows, tick
