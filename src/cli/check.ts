import { groupBy } from '../collections';
import { checkQuality } from '../directory/quality';
import { requireSource } from '../sources/sources';
import { type GraphOptions, withSession } from './session';
import { print, printJson } from './terminal';

export function check(options: GraphOptions & { source?: string; json?: boolean }): Promise<void> {
  return withSession(options, async ({ graph }) => {
    const source = options.source === undefined ? null : (await requireSource(graph, options.source)).name;
    const { value: findings } = await graph.survey(() => checkQuality(graph, source, true));
    if (options.json) {
      printJson(findings);
      return;
    }
    for (const [code, same] of groupBy(findings, (finding) => finding.code)) {
      print(`${code} (${same.length})`);
      for (const { message, resourceIds } of same) print(`  ${resourceIds.join(', ')}: ${message}`);
    }
    print(findings.length === 1 ? '1 finding' : `${findings.length} findings`);
  });
}
