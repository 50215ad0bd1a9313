// What a case holds beside its tasks: its deadlines, its donors, and what later records changed.
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { request } from '../api/request';
import { graphql } from '../generated';
import { startHref } from '../investigate/starts';
import { nameOfPerson } from '../trace/people';
import { DateField } from '../ui/date-field';
import { Facts } from '../ui/facts';
import { joined, number, time } from '../ui/format';
import { Section } from '../ui/section';
import { Failure } from '../ui/states';
import { accepted, reloadCase, type WholeCase } from './case-queries';
import { numberOfTask, WITHHELD } from './task-row';

const RECORD_EVENT = graphql(`
  mutation RecordEvent($id: ID!, $event: String!, $at: DateTime!) {
    recordEvent(id: $id, event: $event, at: $at) {
      ...CasePayload
    }
  }
`);

export function CaseFacts({ whole }: { whole: WholeCase }): ReactNode {
  const { id, schedule, events, reason, reasonWithheld, openedAt, openedBy, donors, closings, changes } =
    whole;
  return (
    <>
      {schedule && (
        <Section id="deadlines" title="Deadlines">
          <p>
            {joined([schedule.title, schedule.citation])}
            <small>Deadlines are reminders, and show no compliance with any rule.</small>
          </p>
          {events.map((event) => (
            <EventForm key={`${event.name} ${event.at}`} id={id} event={event} />
          ))}
        </Section>
      )}
      <Section title="About this case">
        <Facts
          facts={{
            Reason: reasonWithheld ? WITHHELD : reason,
            Opened: `${time(openedAt)} by ${openedBy}`,
            Donors: [
              ...donors.nodes.map((donor) => (
                <a href={startHref({ kind: 'DONOR', value: donor.pseudonym })}>{nameOfPerson(donor)}</a>
              )),
              donors.totalCount > donors.nodes.length
                ? `The report lists all ${number(donors.totalCount)}.`
                : null,
            ],
            Closed: closings.map(
              ({ at, actor, conclusion }) => `${time(at)} by ${actor}: ${conclusion ?? WITHHELD}`,
            ),
            'Later records': [
              ...changes.nodes.map(
                ({ at, task, text }) => `${time(at)}${task ? `, task ${numberOfTask(task)}` : ''}: ${text}`,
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

function EventForm({
  id,
  event: { name, description, at },
}: {
  id: string;
  event: WholeCase['events'][number];
}): ReactNode {
  const [date, setDate] = useState(at?.slice(0, 10));
  const save = useMutation({
    mutationFn: async () =>
      accepted((await request(RECORD_EVENT, { id, event: name, at: date ?? '' })).recordEvent),
    onSuccess: reloadCase,
  });
  return (
    <form className="row" action={() => save.mutate()}>
      <DateField label={description} value={date} onChange={setDate} />
      <button className="screen-only" disabled={!date || date === at?.slice(0, 10) || save.isPending}>
        {at ? 'Correct' : 'Enter'}
      </button>
      {save.error && <Failure error={save.error} />}
    </form>
  );
}
