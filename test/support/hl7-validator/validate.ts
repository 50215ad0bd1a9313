// Runs HL7's own FHIR validator, which Maven fetches.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = (command: string, ...args: string[]) =>
  promisify(execFile)(command, args, { cwd: __dirname, maxBuffer: 2 ** 28 });

/** For each resource, its errors. */
export async function hl7Errors(version: 'R4' | 'R5', resources: string[]): Promise<string[][]> {
  const folder = mkdtempSync(join(tmpdir(), 'fhirtrace-hl7-'));
  try {
    const [input, classpath] = [join(folder, 'input.ndjson'), join(folder, 'classpath')];
    writeFileSync(input, resources.join('\n'));
    await run(
      'mvn',
      '-q',
      '-B',
      'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath',
      `-Dmdep.outputFile=${classpath}`,
    );
    const { stdout } = await run(
      'java',
      '-Xmx3g',
      '-XX:TieredStopAtLevel=1',
      '-cp',
      readFileSync(classpath, 'utf8'),
      'Validate.java',
      version,
      input,
    );
    const errors = resources.map((): string[] => []);
    for (const [index, path, message] of stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => line.split('\t')))
      errors[Number(index)].push(`${path}: ${message}`);
    return errors;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
