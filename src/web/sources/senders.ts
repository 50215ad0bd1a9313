/** The steps of cases are kept as a source too, and nobody sends those. */
export function sendersAmong<Source extends { name: string }>(sources: Source[]): Source[] {
  return sources.filter(({ name }) => name !== 'case-steps');
}
