// Whether the PART_OF or WAS_PART_OF `edge` held at $at, for other queries to include.
(edge.from IS NULL OR edge.from <= $at) AND (edge.until IS NULL OR edge.until > $at)
