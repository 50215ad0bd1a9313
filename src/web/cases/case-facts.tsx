// What a case holds beside its tasks: its deadlines, its donors, and what later records changed.
import type { ReactNode } from 'react';
import type { CasePart } from '../generated/graphql';
import { startHref } from '../investigate/starts';
import { nameOfPerson } from '../trace/people';
import { Facts } from '../ui/facts';
import { actorName, duration, joined, number, time } from '../ui/format';
import { Section } from '../ui/section';
import type { WholeCase } from './case-queries';
import { EventForm } from './event-form';
import { numberOfTask, WITHHELD } from './task-row';
import { taskTitle } from './task-subject';

const PARTS: Record<CasePart, string> = {
  TRACE: 'The trace',
  NOTIFY_RECIPIENT: 'People notified',
  STOP_UNIT: 'Units stopped',
  TELL_HOLDER: 'Organizations told',
  RESOLVE_GAP: 'Gaps resolved',
  CLOSING: 'Closed',
};

function timingText({ part, tasks, done, seconds }: WholeCase['timings'][number]): string {
  if (part === 'TRACE') return `${seconds?.toFixed(1)} s`;
  return joined(
    [
      tasks > 0 && `${number(done)} of ${number(tasks)}`,
      seconds === null ? 'not done yet' : `after ${duration(seconds)}`,
    ],
    ', ',
  );
}

export function CaseFacts({ whole }: { whole: WholeCase }): ReactNode {
  const { id, schedule, events, reason, reasonWithheld, openedAt, openedBy, donors, closings, changes } =
    whole;
  const titleOf = (task: string): string =>
    joined(whole.tasks.nodes.filter((each) => each.id === task).map(taskTitle));
  return (
    <>
      {schedule && (
        <Section id="deadlines" title="Deadlines">
          <p>
            {joined([schedule.title, schedule.citation])}
            <small>Deadlines are reminders, and show no compliance with any rule.</small>
          </p>
          {events.map((event) =>
            whole.mayClose || event.isOwnToHospital ? (
              <EventForm key={`${event.name} ${event.at}`} id={id} event={event} />
            ) : (
              <p key={event.name}>
                {event.description}: {time(event.at) || 'no date yet'}
              </p>
            ),
          )}
        </Section>
      )}
      {whole.drill && (
        <Section title="How long each part took">
          <Facts
            facts={Object.fromEntries(
              whole.timings.map((timing) => [PARTS[timing.part], timingText(timing)]),
            )}
          />
        </Section>
      )}
      <Section title="About this case">
        <Facts
          facts={{
            Reason: reasonWithheld ? WITHHELD : reason,
            Opened: `${time(openedAt)} by ${actorName(openedBy)}`,
            Donors: [
              ...donors.nodes.map((donor) => (
                <a href={startHref({ kind: 'DONOR', value: donor.pseudonym })}>{nameOfPerson(donor)}</a>
              )),
              donors.totalCount > donors.nodes.length
                ? `The report lists all ${number(donors.totalCount)}.`
                : null,
            ],
            Closed: closings.map(
              ({ at, actor, conclusion }) => `${time(at)} by ${actorName(actor)}: ${conclusion ?? WITHHELD}`,
            ),
            'Later records': [
              ...changes.nodes.map(
                ({ at, task, text }) =>
                  `${time(at)}${task ? `, ${titleOf(task)} (task ${numberOfTask(task)})` : ''}: ${text}`,
              ),
              changes.totalCount > changes.nodes.length
                ? `The report lists all ${number(changes.totalCount)} changes.`
                : null,
            ],
          }}
        />
      </Section>
    </>
  );
}
