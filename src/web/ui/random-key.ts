/** `crypto.randomUUID` is missing on a page that is served without TLS. */
export function randomKey(): string {
  return [...crypto.getRandomValues(new Uint32Array(4))]
    .map((each) => each.toString(16).padStart(8, '0'))
    .join('');
}
