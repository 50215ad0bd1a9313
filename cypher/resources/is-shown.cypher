// Whether a look-up by key should find `n`, for other queries to include. A placeholder or an indirect reference is
// found only while something refers to it, and edges that only keep history do not count.
(n:Resource OR n:Merged OR ((n:Placeholder OR n:Indirect) AND COUNT { (n)<--() } > COUNT { (n)<-[:WAS_PART_OF]-() } + COUNT { (n)<--(:Earlier) }))
