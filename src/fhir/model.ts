import type { Resource } from './json';
export function resemblesResource(resource: Resource): boolean {
  return 'id' in resource;
}
