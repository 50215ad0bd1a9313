// A form's fields hold the reader's local time. URLs and the API hold instants, which mean the same to everyone.

export function localTime(instant: string | undefined): string {
  const date = new Date(instant ?? NaN);
  if (Number.isNaN(date.getTime())) return '';
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

export function instantOf(local: string): string | undefined {
  return local ? new Date(local).toISOString().replace('.000', '') : undefined;
}
