// Lets a site edit its letter templates and write its own schedules.
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { queryClient } from '../api/query-client';
import { request } from '../api/request';
import { useApi } from '../api/use-api';
import { useScope } from '../api/viewer';
import { graphql } from '../generated';
import type { SiteTextKind, SiteTextsQuery } from '../generated/graphql';
import { hrefOf } from '../route';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { Failure, Notice } from '../ui/states';
import { OfficeForm } from './office-form';

const SITE_TEXTS = graphql(`
  query SiteTexts($kind: SiteTextKind!) {
    siteTexts(kind: $kind) {
      name
      text
      isOwn
      schedule {
        title
        citation
        events {
          name
          description
        }
      }
    }
  }
`);
const SET_TEXT = graphql(`
  mutation SetSiteText($kind: SiteTextKind!, $name: String!, $text: String) {
    setSiteText(kind: $kind, name: $name, text: $text) {
      name
    }
  }
`);

export function useSiteTexts(kind: SiteTextKind): SiteTextsQuery['siteTexts'] {
  return useApi(SITE_TEXTS, { kind }).data?.siteTexts ?? [];
}

export function SiteTexts(): ReactNode {
  return (
    <>
      <p>
        <a href={hrefOf('cases')}>All cases</a>
      </p>
      <h1>Letters and schedules</h1>
      <Needs scope="write" to="change them" />
      <OfficeForm />
      <Section title="Letters">
        <p className="muted">
          A name starts with whom the letter is for: recipient, physician, relative or organization. Words in
          double braces are filled in for each letter.
        </p>
        <Editor kind="LETTER" />
      </Section>
      <Section title="Schedules">
        <p className="muted">
          Deadlines are reminders, and show no compliance with any rule. A case keeps the schedule with which
          it was opened.
        </p>
        <Editor kind="SCHEDULE" />
      </Section>
    </>
  );
}

function Editor({ kind }: { kind: SiteTextKind }): ReactNode {
  const texts = useSiteTexts(kind);
  const mayWrite = useScope('write');
  const [draft, setDraft] = useState<{ name: string; text: string }>();
  const save = useMutation({
    mutationFn: (text: string | null) => request(SET_TEXT, { kind, name: draft?.name ?? '', text }),
    onSuccess: () => queryClient.invalidateQueries().then(() => setDraft(undefined)),
  });
  return (
    <>
      <div className="row">
        {texts.map(({ name, text, isOwn }) => (
          <button
            key={name}
            aria-pressed={name === draft?.name}
            onClick={() => {
              save.reset();
              setDraft({ name, text });
            }}
          >
            {name} {isOwn && <span className="badge info">Your own</span>}
          </button>
        ))}
      </div>
      {save.isSuccess && <Notice tone="good">Saved.</Notice>}
      {draft && (
        <form className="stack" action={() => save.mutate(draft.text)}>
          <label>
            Name (a new one saves a copy)
            <input
              required
              value={draft.name}
              onChange={({ target }) => setDraft({ ...draft, name: target.value })}
            />
          </label>
          <label>
            Text
            <textarea
              required
              className="code"
              rows={22}
              value={draft.text}
              onChange={({ target }) => setDraft({ ...draft, text: target.value })}
            />
          </label>
          {save.error && <Failure error={save.error} />}
          <div className="row end">
            {texts.some(({ name, isOwn }) => isOwn && name === draft.name) && (
              <button type="button" disabled={!mayWrite} onClick={() => save.mutate(null)}>
                Delete your own
              </button>
            )}
            <button className="primary" disabled={!mayWrite || save.isPending}>
              Save
            </button>
          </div>
        </form>
      )}
    </>
  );
}
