type Text = string | null | undefined;

// The locale is fixed, since the console is in English. Months are in words, so that they cannot be mistaken for days.
const LOCALE = 'en-GB';
const DAY = { day: 'numeric', month: 'short', year: 'numeric' } as const;
const numbers = new Intl.NumberFormat(LOCALE);
const days = new Intl.DateTimeFormat(LOCALE, { ...DAY, timeZone: 'UTC' });
const instants = new Intl.DateTimeFormat(LOCALE, {
  ...DAY,
  hour: '2-digit',
  minute: '2-digit',
  timeZoneName: 'short',
});

export function number(value: number): string {
  return numbers.format(value);
}

export function count(value: number, one: string, many = `${one}s`): string {
  return `${number(value)} ${value === 1 ? one : many}`;
}

/** `IN_STOCK` becomes `In stock`. */
export function sentence(code: string): string {
  return (
    code.charAt(0).toUpperCase() +
    code
      .slice(1)
      .toLowerCase()
      .replaceAll('_', ' ')
      .replace(/\b(json|xml|fhir|hla)\b/g, (name) => name.toUpperCase())
  );
}

export function joined(parts: (Text | false)[], separator = ' · '): string {
  return [...new Set(parts.filter(Boolean))].join(separator);
}

function isInstant(text: string): boolean {
  return /T.*(Z|[+-]\d\d:\d\d)$/.test(text) && !Number.isNaN(Date.parse(text));
}

/**
 * Shows an instant in the reader's time zone, and names the zone. A date, or a time without a zone, is never shifted.
 */
export function time(text: Text): string {
  if (!text || Number.isNaN(Date.parse(text))) return text ?? '';
  if (isInstant(text)) return instants.format(new Date(text));
  const [, day, clock] = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d).*)?$/.exec(text) ?? [];
  return day ? joined([days.format(new Date(day)), clock], ', ') : text;
}

export function period(start: Text, end: Text): string {
  if (start && end && isInstant(start) && isInstant(end))
    return instants.formatRange(new Date(start), new Date(end));
  if (start && end) return joined([time(start), time(end)], ' to ');
  return start ? `from ${time(start)}` : end ? `until ${time(end)}` : '';
}

export function duration(seconds: number): string {
  const minutes = Math.round(seconds / 60);
  if (minutes >= 48 * 60) return count(Math.round(minutes / (24 * 60)), 'day');
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return joined([hours > 0 && `${hours} h`, rest > 0 && `${rest} min`], ' ') || 'under a minute';
}

export function nameOf({ id, name }: { id: string; name: Text }): string {
  return name || id;
}

/** The API gives an account, and then the person's name if that is known. */
export function actorName(actor: Text): string {
  const name = /^(?:local|(?:token|jwt|cli):\S*) (.+)$/s.exec(actor ?? '')?.[1];
  if (actor === 'local') return 'an officer who gave no name';
  return name ?? (actor ?? '').replace(/^token:/, 'the holder of token ').replace(/^(?:cli|jwt):/, 'user ');
}
