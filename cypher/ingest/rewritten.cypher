// The references of `holder` that an export must write anew, each as its text and the key that it means: those that only
// their bundle explained, and those to a merged place. For other queries to include.
[(holder)-[edge]->(target)
  WHERE (edge.written IS NOT NULL OR (edge.forwarded IS NOT NULL AND type(edge) <> 'WAS_PART_OF')) AND NOT target:Indirect
  | [coalesce(edge.written, 'Location/' + last(split(edge.forwarded[0], '/'))), target.key]]
