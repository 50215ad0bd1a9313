import { counted } from '../../counted';
import { discloseTrace } from '../../disclosure/redact-trace';
import { traceAsCsv } from '../../disclosure/trace-to-csv';
import { sourceText, type TraceJson } from '../../disclosure/trace-to-json';
import { printedLabel } from '../../labels/printed';
import { type Operation, perform } from '../../operations/operation';
import * as traces from '../../operations/traces';
import type { Period } from '../../time/time';
import { diagramOf } from '../../trace/answer/diagram';
import type { Trace, TraceNode } from '../../trace/answer/trace';
import type { TracebackStart } from '../../trace/queries/questions';
import { readResults } from '../../trace/queries/read-results';
import { type GraphOptions, withSession } from '../session';
import { printJson, write } from '../terminal';
import { type StartOptions, startsIn } from './starts';
import { printSummary } from './summary';

interface TraceOptions extends GraphOptions {
  format: string;
  from?: string;
  to?: string;
}

export function periodIn({ from, to }: Pick<TraceOptions, 'from' | 'to'>): Period | undefined {
  return from === undefined && to === undefined ? undefined : { start: from, end: to };
}

export async function lookback(
  options: TraceOptions & StartOptions & { coComponents: boolean },
): Promise<void> {
  const { all, only } = await startsIn(options);
  const narrowing = { collected: periodIn(options), coComponents: options.coComponents };
  return only
    ? printTrace('lookback', traces.lookback, { from: only, ...narrowing }, options)
    : printTrace('lookback', traces.lookbackFromAll, { starts: all, ...narrowing }, options);
}

export function traceback(options: TraceOptions & TracebackStart & { related?: boolean }): Promise<void> {
  const [{ recipient, product, unit, related }, applied] = [options, periodIn(options)];
  return related && recipient
    ? printTrace('traceback', traces.relatedExposures, { recipient, applied }, options)
    : printTrace('traceback', traces.traceback, { from: { recipient, product, unit }, applied }, options);
}

export function incident(options: TraceOptions & { location: string }): Promise<void> {
  return printTrace(
    'incident',
    traces.incident,
    { location: options.location, during: periodIn(options) ?? {} },
    options,
  );
}

function printTrace<Args>(
  command: string,
  operation: Operation<Args, Trace>,
  args: Args,
  options: TraceOptions,
): Promise<void> {
  return withSession(options, async (context) => {
    const trace = await perform(context, command, operation, args);
    const json = await discloseTrace(context, { action: 'IDENTITY', operation: command, detail: '' }, trace);
    const results = await readResults(
      context,
      json.donors.map(({ ids }) => ids[0] ?? ''),
    );
    json.donors = json.donors.map((donor, at) =>
      results[at]?.length ? { ...donor, results: results[at] } : donor,
    );
    if (options.format === 'json') printJson(json);
    else if (options.format === 'csv') await write(traceAsCsv(json));
    else if (options.format === 'mermaid') await write(traceAsMermaid(trace, json));
    else printSummary(json, options);
  });
}

/** Writes all but plain characters as Mermaid entity codes, so that no text can end a label or start markup. */
function escape(text: string): string {
  return text.replace(/[^\p{L}\p{N}\p{M} .,_-]/gu, (character) => `#${character.codePointAt(0)};`);
}

function traceAsMermaid(trace: Trace, json: TraceJson): string {
  const { nodes, edges } = diagramOf(trace);
  const names = new Map(
    [...json.donors, ...json.recipients].map(({ pseudonym, name, ids }) => [pseudonym, name ?? ids[0]]),
  );
  const label = (...lines: (string | undefined)[]): string =>
    `"${lines.flatMap((line) => (line ? escape(line) : [])).join('<br/>')}"`;
  const shape = (node: TraceNode): string => {
    if (node.kind === 'person') return `([${label(names.get(node.pseudonym) ?? node.pseudonym, node.role)}])`;
    if (node.kind === 'event') return `{{${label(node.value)}}}`;
    return `[${label(node.description, node.label ? printedLabel(node.label) : node.records[0].key, node.records[0].resolved ? node.fate : 'NOT IMPORTED')}]`;
  };
  const ids = new Map(nodes.map((node, index) => [node, `n${index + 1}`]));
  const lines = [
    ...(json.complete ? [] : [`gaps[/${label(`INCOMPLETE: ${counted(json.gaps.length, 'gap')}`)}/]`]),
    ...nodes.map((node) => `${ids.get(node)}${shape(node)}`),
    ...(json.sources.length > 0 ? [`sources[${label('Sources', ...json.sources.map(sourceText))}]`] : []),
    ...edges.map(
      ({ from, to, certain }) => `${ids.get(from)} ${certain ? '-->' : '-. possible .->'} ${ids.get(to)}`,
    ),
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
