// Loaded into each measured process, to report its peak resident size as it ends.
import { isMainThread } from 'node:worker_threads';

if (isMainThread)
  process.on('exit', () => process.stderr.write(`\npeak-kB ${process.resourceUsage().maxRSS}\n`));
