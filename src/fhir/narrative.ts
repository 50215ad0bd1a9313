// A resource's narrative, which is XHTML.
const NAMED_ENTITIES: Partial<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: ' ',
};
/** These may stand in the middle of a word. */
const INLINE_TAG = /<\/?(?:a|b|i|u|em|strong|span|sub|sup|small|big)(?:\s[^<>]*)?>/g;

/** The words that a reader would see. */
export function plainNarrative(xhtml: string): string {
  return xhtml
    .replace(INLINE_TAG, '')
    .replace(/<[^<>]*>/g, ' ')
    .replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w{2,4}));/gi, (whole, number?: string, name?: string) =>
      number ? String.fromCodePoint(Number(`0${number}`)) : (NAMED_ENTITIES[name ?? ''] ?? whole),
    );
}
