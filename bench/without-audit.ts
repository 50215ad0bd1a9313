// Loaded into a second server, to measure what the audit log adds. The product has no such switch.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const { Audit } = createRequire(__filename)(resolve('dist/access/audit.js')) as {
  Audit: { prototype: { record?: () => Promise<void> } };
};
if (!Audit.prototype.record)
  throw new Error('Audit.record is gone, so the audit log would still be written.');
Audit.prototype.record = () => Promise.resolve();
