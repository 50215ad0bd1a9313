import type { CallContext } from '../access/call-context';
import type { Alert } from '../alerts/alert';
import { checkAlerts } from '../alerts/check-alerts';
import { acknowledge, requireAlert } from '../alerts/read-alerts';
import { parseSchedule } from '../cases/model/schedule';
import { readSiteTexts } from '../cases/store/site-texts';
import { UserError } from '../errors';
import { spanOf } from '../time/time';
import { type CaseChanged, openCase } from './cases';
import type { Operation } from './operation';

/** A schedule that has this event gets the test's date. */
const TEST_EVENT = 'reactive-test';

/** The field's own rule says which scopes will do. */
export const acknowledgeAlert: Operation<{ id: string }, Alert> = {
  scopes: [],
  sources: 'own',
  action: 'WRITE',
  arguments: { id: 'unlogged' },
  work: (context, { id }) => acknowledge(context, id),
  audit: ({ id }) => ({ detail: id }),
};

export const openCaseOfAlert: Operation<{ id: string; schedule?: string | null | undefined }, CaseChanged> = {
  ...openCase,
  scopes: ['investigate', 'trace', 'donor-identity'],
  sources: 'own',
  arguments: { id: 'unlogged', schedule: 'unlogged' },
  // The lock keeps two officers from opening two cases.
  work: (context, { id, schedule: chosen }) =>
    context.graph.locks.holding('case of an alert', async () => {
      const { lookback, closedAt } = await requireAlert(context, id);
      if (!lookback) throw new UserError('BAD_INPUT', 'Only the alert of a reactive result opens a case.');
      if (closedAt)
        throw new UserError('REFUSED', 'This alert has closed. A case may have been opened for it already.');
      const { start, infections, testedAt, from } = lookback;
      const fitting = await schedulesFor(context, chosen ? undefined : infections);
      const schedule = chosen ?? fitting[0];
      const hasDate =
        testedAt && fitting.includes(schedule ?? '') && spanOf({ start: testedAt }).from <= Date.now();
      const opened = await openCase.work(context, {
        title: `Reactive test for ${infections.join(', ')}`,
        reason: `A screening test ${testedAt ? `of ${testedAt.slice(0, 10)} ` : ''}was reactive. ${from ? 'The period starts twelve months before the last nonreactive one.' : 'No earlier test of the same kind is known to be nonreactive, so all donations count.'}`,
        lookback: { [start]: lookback.id },
        period: from && start === 'donor' ? { start: from } : undefined,
        schedule,
        events: hasDate ? [{ name: TEST_EVENT, at: testedAt }] : [],
      });
      await checkAlerts(context.graph);
      return opened;
    }),
};

/**
 * Those that count from a test: the site's own first, and then one that tells relatives, since it asks for more. With
 * `infections`, a shipped one has to be named after one of them.
 */
async function schedulesFor({ graph }: CallContext, infections: string[] | undefined): Promise<string[]> {
  return (await readSiteTexts(graph, 'schedule'))
    .map(({ name, text, isOwn }) => ({ ...parseSchedule(name, text), isOwn }))
    .filter(({ events }) => TEST_EVENT in events)
    .filter(
      ({ name, isOwn }) =>
        isOwn || (infections?.some((each) => name.split('-').includes(each.toLowerCase())) ?? true),
    )
    .sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || Number(!a.tellRelatives) - Number(!b.tellRelatives))
    .map(({ name }) => name);
}
