// Sends each anchor's `rows` in pieces: a record for each row is slow, and one for all is large. For other queries to include.
UNWIND range(0, size(rows), 5000) AS first
RETURN anchor, rows[first..first + 5000] AS rows
