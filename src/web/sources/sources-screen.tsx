import type { ReactNode } from 'react';
import { useRoute } from '../route';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { Findings } from './findings';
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
      <Section title="Data quality">
        <Needs scope="directory" to="see the findings">
          <Findings />
        </Needs>
      </Section>
    </div>
  );
}
