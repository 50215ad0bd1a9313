import type { Resource } from './json';
export function mend(resource: Resource, json: string): { code: string; message: string }[] {
  if (typeof resource.id !== 'number' || !json) return [];
  resource.id = String(resource.id);
  return [{ code: 'NUMBER_AS_TEXT', message: 'The id is a number, and was read as text.' }];
}
