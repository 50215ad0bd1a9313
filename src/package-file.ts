import { join } from 'node:path';

/** A file that ships with the package, found the same way from src/ and from dist/. */
export function packageFile(...segments: string[]): string {
  return join(__dirname, '..', ...segments);
}
