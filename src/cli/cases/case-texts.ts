// `fhirtrace case schedule`, `case letter` and `case office`.
import { type Office, readOffice } from '../../cases/store/office';
import { readSiteText, readSiteTexts, type TextKind } from '../../cases/store/site-texts';
import { UserError } from '../../errors';
import { changeOffice, changeSiteText } from '../../operations/cases';
import { perform } from '../../operations/operation';
import { readTextFile } from '../files/text-file';
import { type GraphOptions, withSession } from '../session';
import { print, printTable } from '../terminal';

export async function siteText(
  kind: TextKind,
  name: string | undefined,
  options: GraphOptions & { file?: string; remove?: boolean },
): Promise<void> {
  const { file, remove } = options;
  if (name === undefined && (file !== undefined || remove))
    throw new UserError('BAD_INPUT', `Give the ${kind}'s name.`);
  const text = file === undefined ? undefined : await readTextFile(file, kind);
  if (text?.trim() === '') throw new UserError('BAD_INPUT', `${file} is empty.`);
  return withSession(options, async (context) => {
    const { graph } = context;
    if (name === undefined)
      printTable(
        (await readSiteTexts(graph, kind)).map((each) => [
          each.name,
          each.isOwn ? "the site's own" : 'shipped',
        ]),
        '',
      );
    else if (text === undefined && !remove)
      for (const line of (await readSiteText(graph, kind, name)).text.trimEnd().split('\n'))
        print(line.replaceAll('\t', '    '));
    else {
      await perform(context, `case ${kind}`, changeSiteText, { kind, name, text });
      print(remove ? `The site has no ${kind} "${name}" of its own now.` : `Stored the ${kind} "${name}".`);
    }
  });
}

export function office({ name, address, phone, ...options }: GraphOptions & Office): Promise<void> {
  return withSession(options, async (context) => {
    const now =
      (name ?? address ?? phone) === undefined
        ? await readOffice(context)
        : await perform(context, 'case office', changeOffice, { name, address, phone });
    const parts = { Name: now.name, Address: now.address, Phone: now.phone };
    printTable(
      Object.entries(parts).map(([part, text]) => [part, text?.replace(/\s*\n\s*/g, ', ') ?? 'not set']),
      '',
    );
  });
}
