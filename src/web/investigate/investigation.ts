// Reads from the URL which trace is wanted, and turns that into the API's variables and the report's titles.
import type { Params } from '../route';
import type { Trace } from '../trace/load-trace';
import { personName, unitLabel, unitName } from '../trace/names';
import type { Question } from '../trace/trace-query';
import { joined, period } from '../ui/format';
import { localPeriod } from '../ui/local-time';
import { type TraceKind, TRACE_KINDS, START_TYPES } from './starts';

export interface Investigation {
  way: (typeof START_TYPES)[keyof typeof START_TYPES];
  value: string;
  ask: TraceKind;
  from?: string;
  to?: string;
  /** Whether a lookback from a unit takes in the rest of its donation. Undefined where it does not apply. */
  coComponents?: boolean;
}

export function investigationIn(params: Params): Investigation | undefined {
  const way = Object.values(START_TYPES).find(({ member }) => params[member]);
  const value = way && params[way.member];
  if (!way || !value) return undefined;
  const ask = way.asks.find((each) => each === params.ask) ?? way.asks[0];
  const fromUnit = ask === 'lookback' && (way.member === 'unit' || way.member === 'product');
  return {
    way,
    value,
    ask,
    ...(way.dated && { from: params.from, to: params.to }),
    ...(fromUnit && { coComponents: !params.alone }),
  };
}

export function questionOf({ way, value, ask, from, to, coComponents }: Investigation): Question {
  const start = { [way.member]: value };
  const dates = localPeriod(from, to);
  if (ask === 'lookback') return { lookback: true, forwardFrom: start, period: dates, coComponents };
  if (ask === 'traceback') return { traceback: true, backFrom: start, period: dates };
  return { related: true, id: value, period: dates };
}

export function titleOf({ way: { member }, value, ask }: Investigation, trace: Trace): string {
  const names = {
    donor: personName(trace, value),
    recipient: personName(trace, value),
    sourceEvent: `donation ${asPrinted(
      value,
      trace.nodes.nodes.map(({ sourceEvent }) => sourceEvent?.printed),
    )}`,
    unit: `unit ${asPrinted(
      value,
      trace.units.nodes.map(({ printedLabel }) => printedLabel),
    )}`,
    lot: `lot ${value}`,
    product: `${unitName(trace, value)} ${unitLabel(trace, value)}`,
  };
  return `${ask === 'related' ? 'Exposures related to' : `${TRACE_KINDS[ask].name} from`} ${names[member]}`;
}

/** A scan or an identifier cannot be read out. This is the fullest label of the trace that it spells, or else its own value. */
function asPrinted(given: string, labels: (string | null | undefined)[]): string {
  const value = given.split('|').at(-1) ?? given;
  const compact = value.replaceAll(' ', '').toUpperCase();
  const fitting = labels.flatMap((label) =>
    label
      ?.replace(/^(\w{5}) (\d\d) /, '$1$2')
      .split(' ')
      .every((part) => compact.includes(part))
      ? label
      : [],
  );
  return fitting.toSorted((a, b) => b.length - a.length)[0] ?? value;
}

export function subtitleOf({ way, ask, from, to, coComponents }: Investigation): string {
  const parts = [
    TRACE_KINDS[ask].text,
    (from ?? to) && `only units ${way.dated?.toLowerCase()} ${period(from, to)}`,
    coComponents !== undefined &&
      `${coComponents ? 'with' : 'without'} the other components of its donations`,
  ];
  return `${joined(parts, ', ')}.`;
}
