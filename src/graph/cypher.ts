import { readFileSync } from 'node:fs';
import { ensure } from '../collections';
import { packageFile } from '../package-file';

const texts = new Map<string, string>();

/** The text of cypher/NAME.cypher. A line `// include NAME` stands for that file's text. */
export function cypher(name: string): string {
  return ensure(texts, name, () =>
    readFileSync(packageFile('cypher', `${name}.cypher`), 'utf8')
      .replace(/^ *\/\/ include (\S+)\r?$/gm, (_, included: string) => cypher(included))
      .replace(/^ *\/\/.*\r?\n/gm, ''),
  );
}
