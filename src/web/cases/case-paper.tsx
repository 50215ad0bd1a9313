// The paper of a case: files to save, and pages to print.
import { useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { download, fetchFile, saveFile } from '../api/download';
import { hrefOf, type Params } from '../route';
import { TIME_ZONE } from '../ui/local-time';
import { Section } from '../ui/section';
import { Failure, Loaded } from '../ui/states';
import { OfficeForm } from './office-form';
import { useSiteTexts } from './site-texts';

function paperPath(params: Params): string {
  return `/case?${new URLSearchParams(Object.entries({ ...params, timeZone: TIME_ZONE }).flatMap(([name, value]) => (value ? [[name, value]] : [])))}`;
}

export function SaveButton({
  children,
  className,
  ...params
}: {
  id: string;
  paper: string;
  task?: string;
  className?: string;
  children: string;
}): ReactNode {
  const save = useMutation({ mutationFn: () => download(paperPath(params)) });
  return (
    <>
      <button className={className} disabled={save.isPending} onClick={() => save.mutate()}>
        {children}
      </button>
      {save.error && <Failure error={save.error} />}
    </>
  );
}

export function CasePaper({ id }: { id: string }): ReactNode {
  const templates = useSiteTexts('LETTER');
  return (
    <div className="screen-only">
      <Section id="paper" title="Paper">
        <div className="row">
          <SaveButton id={id} paper="call-list">
            Call list (CSV)
          </SaveButton>
          <a className="button" href={hrefOf('cases', { id, paper: 'report' })}>
            Report
          </a>
          {templates.map(({ name }) => (
            <a key={name} className="button" href={hrefOf('cases', { id, paper: 'letters', template: name })}>
              Letters: {name}
            </a>
          ))}
          <SaveButton id={id} paper="opening">
            Answer at the opening (CSV)
          </SaveButton>
        </div>
      </Section>
    </div>
  );
}

export function PaperView(params: {
  id: string;
  paper: string;
  task?: string;
  template?: string;
}): ReactNode {
  const query = useQuery({
    queryKey: ['paper', params],
    async queryFn() {
      const file = await fetchFile(paperPath(params));
      return { ...file, page: await file.content.text() };
    },
    gcTime: 0,
  });
  return (
    <>
      <header className="title screen-only">
        <p>
          <a href={hrefOf('cases', { id: params.id })}>Back to {params.id}</a>
        </p>
        {query.data && (
          <div className="actions">
            <button onClick={() => saveFile(query.data.name, query.data.content)}>Download</button>
            <button className="primary" onClick={() => print()}>
              Print or save as PDF
            </button>
          </div>
        )}
      </header>
      <OfficeForm ifMissing />
      <Loaded query={query}>
        {({ name, page }) => (
          <>
            {/* A browser names the PDF after the page's title. */}
            <title>{name.replace(/\.\w+$/, '')}</title>
            <div className="sheet" ref={(host) => show(host, page)} />
          </>
        )}
      </Loaded>
    </>
  );
}

/** The console's policy allows no style element, so the page's own styles are adopted. The server has escaped all its text. */
function show(host: HTMLElement | null, page: string): void {
  if (!host) return;
  const [, style = '', body = ''] =
    /^<!doctype html>.*?<style>(.*?)<\/style>.*?<body>(.*)<\/body>/s.exec(page) ?? [];
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(style);
  const root = host.shadowRoot ?? host.attachShadow({ mode: 'open' });
  root.adoptedStyleSheets = [sheet];
  root.innerHTML = body;
}
