import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { keepOfficer, readOfficer } from '../api/officer';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { useViewer, viewerQuery } from '../api/viewer';
import { graphql } from '../generated';
import type { InvestigationInput } from '../generated/graphql';
import { hrefOf } from '../route';
import type { Question } from '../trace/trace-query';
import { DateField } from '../ui/date-field';
import { FormDialog } from '../ui/form-dialog';
import { instantOf } from '../ui/local-time';
import { randomKey } from '../ui/random-key';
import { accepted } from './case-queries';
import { useSiteTexts } from './site-texts';

const OPEN_CASE = graphql(`
  mutation OpenCase($input: InvestigationInput!) {
    openInvestigation(input: $input) {
      ...CasePayload
    }
  }
`);

function startOf({
  lookback,
  many,
  starts,
  traceback,
  related,
  forwardFrom,
  backFrom,
  id,
  period,
  during,
  coComponents,
}: Question): Partial<InvestigationInput> {
  if (lookback) return { lookback: forwardFrom, period, coComponents };
  if (many) return { lookbackFromAll: starts && [starts].flat(), period, coComponents };
  if (traceback) return { traceback: backFrom, period };
  return related ? { traceback: { recipient: id }, related, period } : { incident: id, period: during };
}

export function OpenCaseDialog({
  question,
  suggestedTitle,
  onClose,
}: {
  question: Question;
  suggestedTitle: string;
  onClose: () => void;
}): ReactNode {
  const { actor } = useViewer();
  const schedules = useSiteTexts('SCHEDULE');
  const [form, setForm] = useState({ title: suggestedTitle, reason: '', schedule: '' });
  const [key] = useState(randomKey);
  const [drill, setDrill] = useState(false);
  const [dates, setDates] = useState<Partial<Record<string, string>>>({});
  const schedule = schedules.find(({ name }) => name === form.schedule)?.schedule;
  const open = useMutation({
    async mutationFn() {
      const events = (schedule?.events ?? []).flatMap(({ name }) =>
        dates[name] ? { name, at: instantOf(dates[name]) ?? '' } : [],
      );
      return accepted(
        (await request(OPEN_CASE, { input: { ...startOf(question), ...form, events, drill, key } }))
          .openInvestigation,
      );
    },
    onSuccess({ id }) {
      void queryClient.invalidateQueries({ queryKey: viewerQuery.queryKey });
      location.assign(hrefOf('cases', { id }));
    },
  });
  const field = (
    name: keyof typeof form,
  ): { value: string; onChange: (event: { target: { value: string } }) => void } => ({
    value: form[name],
    onChange: ({ target }) => setForm({ ...form, [name]: target.value }),
  });
  return (
    <FormDialog
      title="Open a case"
      action="Open the case"
      ready={form.title.trim() !== '' && !open.isPending}
      error={open.error}
      onConfirm={() => open.mutate()}
      onClose={onClose}
    >
      <p className="muted">
        It keeps this answer, makes a task of each person, unit, organization and gap, and watches for records
        that change them.
      </p>
      <label>
        Title
        <input maxLength={300} {...field('title')} />
      </label>
      {actor === 'local' && (
        <label>
          Your name
          <input
            autoComplete="name"
            maxLength={200}
            defaultValue={readOfficer()}
            onChange={({ target }) => keepOfficer(target.value)}
          />
        </label>
      )}
      <label>
        Reason
        <textarea rows={2} {...field('reason')} />
      </label>
      <label>
        Deadlines
        <select {...field('schedule')}>
          <option value="">None</option>
          {schedules.map((each) => (
            <option key={each.name} value={each.name}>
              {each.schedule?.title}
            </option>
          ))}
        </select>
      </label>
      {/* The later events are entered on the case's page. */}
      {schedule?.events.slice(0, 2).map(({ name, description }) => (
        <DateField
          key={name}
          label={`${description} (can be entered later)`}
          value={dates[name]}
          onChange={(date) => setDates({ ...dates, [name]: date })}
        />
      ))}
      <label className="check">
        <input type="checkbox" checked={drill} onChange={() => setDrill(!drill)} />
        This is a drill: it holds no bag and alerts nobody
      </label>
    </FormDialog>
  );
}
