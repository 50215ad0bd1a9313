import type { ReactNode } from 'react';
import { Needs } from '../ui/needs';
import { Section } from '../ui/section';
import { Findings } from './findings';
import { ImportForm } from './import-form';
import { UploadCard } from './upload-card';
import type { Uploads } from './use-uploads';

export function ImportScreen({ uploads, add }: Uploads): ReactNode {
  return (
    <div className="page stack">
      <h1>Import</h1>
      <p className="lead">Add FHIR records. Importing the same file twice changes nothing.</p>
      <Needs scope="write" to="import files">
        <ImportForm onFiles={add} />
      </Needs>
      {uploads.map((upload) => (
        <UploadCard key={upload.id} {...upload} />
      ))}
      <Section title="Data quality">
        <Needs scope="directory" to="see the findings">
          <Findings />
        </Needs>
      </Section>
    </div>
  );
}
