import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { request } from '../api/request';
import { graphql } from '../generated';
import type { EventFragment } from '../generated/graphql';
import { DateField } from '../ui/date-field';
import { instantOf, localTime } from '../ui/local-time';
import { Failure } from '../ui/states';
import { accepted, reloadCase } from './case-queries';

const RECORD_EVENT = graphql(`
  mutation RecordEvent($id: ID!, $event: String!, $at: DateTime!, $task: ID) {
    recordEvent(id: $id, event: $event, at: $at, task: $task) {
      ...CasePayload
    }
  }
`);

/** With `task`, the task to tell a hospital, the date is that hospital's own. */
export function EventForm({
  id,
  task,
  event: { name, description, at },
}: {
  id: string;
  task?: string;
  event: EventFragment;
}): ReactNode {
  const day = at?.includes('T') ? localTime(at).slice(0, 10) : (at ?? undefined);
  const [date, setDate] = useState(day);
  const save = useMutation({
    mutationFn: async () =>
      accepted(
        (await request(RECORD_EVENT, { id, task, event: name, at: instantOf(date) ?? '' })).recordEvent,
      ),
    onSuccess: reloadCase,
  });
  return (
    <form className="row" action={() => save.mutate()}>
      <DateField label={description} value={date} onChange={setDate} />
      <button className="screen-only" disabled={!date || date === day || save.isPending}>
        {at ? 'Correct' : 'Enter'}
      </button>
      {save.error && <Failure error={save.error} />}
    </form>
  );
}
