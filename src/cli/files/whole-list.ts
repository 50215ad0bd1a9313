// `fhirtrace import --whole`: shows what a list changes, and then closes and renames.
import { counted } from '../../counted';
import type { CallContext } from '../../access/call-context';
import type { ListComparison, Listed } from '../../directory/compare-list';
import { followWholeList } from '../../operations/directory';
import { perform } from '../../operations/operation';
import { tell } from '../terminal';

export function tellComparison({ added, changed, moved, gone, renamed, closedHere }: ListComparison): void {
  const list = <Row extends Listed>(
    title: string,
    rows: Row[],
    more: (row: Row) => string = () => '',
  ): void => {
    tell(`${title}: ${rows.length}`);
    for (const row of rows) tell(`  ${row.name}${row.within ? ` (${row.within})` : ''}${more(row)}`);
  };
  list('Added', added);
  list('Changed', changed, ({ elements }) => `: ${elements.join(', ')}`);
  list('Moved', moved, ({ from }) => `, from ${from ?? 'the top'}`);
  list(
    'To be renamed',
    renamed.filter(({ name, newName }) => name !== newName),
    ({ newName }) => `, to ${newName}`,
  );
  list('No longer in the list, and to be closed', gone);
  if (closedHere.length > 0) list('Open in the list, and staying closed until you reopen them', closedHere);
  if (renamed.length > 0) tell('The import counts what is spelt anew as created, and its parts as updated.');
}

/** Returns whether all of it was done. */
export async function followComparison(
  context: CallContext,
  { gone, renamed }: ListComparison,
): Promise<boolean> {
  const refusals = await perform(context, 'import --whole', followWholeList, {
    close: gone.map(({ id }) => id),
    rename: renamed.map(({ id, to, isLevel }) => ({ id, to, isLevel })),
  });
  for (const { message } of refusals) tell(`Not done: ${message}`);
  if (refusals.length === 0)
    tell(
      `Closed ${gone.length}, and made ${counted(renamed.filter(({ name, newName }) => name !== newName).length, 'rename')}.`,
    );
  return refusals.length === 0;
}
