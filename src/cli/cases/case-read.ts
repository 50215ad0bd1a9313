// `fhirtrace case list`, `show` and `paper`.
import { writeFileSync } from 'node:fs';
import { type CaseStatus, type PaperName } from '../../cases/model/case';
import { isOpenTask } from '../../cases/model/task';
import { timingsOf } from '../../cases/model/timings';
import { readCurrent } from '../../cases/read-current';
import { counted } from '../../counted';
import { caseToJson, summaryOf } from '../../disclosure/cases/case-view';
import { inWords, timeText } from '../../disclosure/cases/task-words';
import { messageOf, UserError } from '../../errors';
import { listCases, printPaper, showCase } from '../../operations/cases';
import { perform } from '../../operations/operation';
import { ownTimeZone } from '../../time/time-zone';
import { type GraphOptions, withSession } from '../session';
import { print, printJson, printTable, refuseTerminal, tell, write } from '../terminal';
import { printCase } from './case-summary';

export function list(options: GraphOptions & { status?: CaseStatus; json?: boolean }): Promise<void> {
  return withSession(options, async (context) => {
    const page = { size: Number.MAX_SAFE_INTEGER - 1, after: undefined };
    const { rows } = await perform(context, 'case list', listCases, {
      status: options.status,
      page,
      patience: Infinity,
    });
    const cases = rows.map((header) => summaryOf(context.caller, header));
    const left = cases.filter(({ upToDate }) => !upToDate).length;
    if (left > 0) tell(`${counted(left, 'case')} could not be checked against new records.`);
    if (options.json) printJson(cases);
    else if (cases.length === 0)
      print(
        options.status
          ? 'No case has this status.'
          : 'There are no cases. Open one with "fhirtrace case open".',
      );
    else
      printTable(
        [
          ['CASE', 'STATUS', 'OPEN', 'OVERDUE', 'NEXT DUE', 'TITLE'],
          ...cases.map(({ id, status, openTasks, taskCount, overdueTasks, nextDue, title, drill }) => [
            id,
            inWords(status),
            `${openTasks} of ${taskCount}`,
            String(overdueTasks),
            nextDue ? timeText(nextDue) : '',
            drill ? `DRILL: ${title}` : title,
          ]),
        ],
        '',
      );
  });
}

export function show(id: string, options: GraphOptions & { open?: boolean; json?: boolean }): Promise<void> {
  return withSession(options, async (context) => {
    const theCase = await perform(context, 'case show', showCase, { id });
    const shown = options.open ? { ...theCase, tasks: theCase.tasks.filter(isOpenTask) } : theCase;
    const json = { ...(await caseToJson(context, 'case show', shown)), timings: timingsOf(theCase) };
    if (options.json) printJson(json);
    else printCase(json);
  });
}

export function paper(
  id: string,
  name: PaperName,
  options: GraphOptions & { task?: string; template?: string; output?: string },
): Promise<void> {
  if (options.output === '-' && name === 'workbook') refuseTerminal();
  return withSession(options, async (context) => {
    await readCurrent(context, id, Infinity);
    const { fileName, content } = await perform(context, 'case paper', printPaper, {
      id,
      paper: name,
      task: options.task,
      template: options.template,
      timeZone: ownTimeZone(),
    });
    const file = options.output ?? fileName;
    if (file === '-') await write(content);
    else {
      saveNew(file, content);
      print(`Saved ${file}`);
    }
  });
}

/** A file of the same name may be the workbook that came back filled in, so none is overwritten. */
function saveNew(file: string, content: string | Uint8Array): void {
  try {
    writeFileSync(file, content, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
    throw new UserError(
      'REFUSED',
      exists
        ? `${file} exists. Move it, or name another file with --output.`
        : `Cannot write ${file}: ${messageOf(error)}`,
    );
  }
}
