// Sends each anchor's `rows` in pieces: a record for each row is slow, and one for all is large. For other queries to include.
UNWIND range(0, size(rows), 5000) AS start
RETURN anchor, rows[start..start + 5000] AS rows
