import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const SAMPLES = process.env.FHIRTRACE_SAMPLES!;
export const sample = (...segments: string[]) => join(SAMPLES, ...segments);

export function syntheaLocations(): any[] {
  const { entry } = JSON.parse(
    readFileSync(sample('synthea-bundles', 'hospitalInformation1633536936158.json'), 'utf8'),
  );
  return entry.map(({ resource }) => resource).filter(({ resourceType }) => resourceType === 'Location');
}
