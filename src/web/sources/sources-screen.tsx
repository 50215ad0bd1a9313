import type { ReactNode } from 'react';
import { useRoute } from '../route';
import { ImportSection } from './import-section';
import { SourceList } from './source-list';
import { SourcePage } from './source-page';
import type { Uploads } from './use-uploads';

export function SourcesScreen(uploads: Uploads): ReactNode {
  const { name } = useRoute().params;
  if (name) return <SourcePage key={name} name={name} uploads={uploads} />;
  return (
    <div className="page stack">
      <h1>Sources</h1>
      <p className="lead">The systems that send records. A trace knows only what they have sent.</p>
      <SourceList />
      <ImportSection {...uploads} />
    </div>
  );
}
