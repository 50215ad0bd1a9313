import { type ExportOptions, exportResources } from '../ingest/export';
import { requireSource } from '../sources/sources';
import { type GraphOptions, withSession } from './session';
import { tell, write } from './terminal';

export function exportGraph(options: GraphOptions & ExportOptions): Promise<number> {
  const { source, format } = options;
  return withSession(options, async ({ graph, audit }) => {
    if (source !== undefined) await requireSource(graph, source);
    const entry = {
      action: 'EXPORT',
      operation: 'export',
      detail: JSON.stringify({ source, format }),
      subjects: [] as string[],
    } as const;
    tell(
      `Exported ${await audit.around(entry, () => exportResources(graph, { source, format }, write))} resources.`,
    );
    return 0;
  });
}
