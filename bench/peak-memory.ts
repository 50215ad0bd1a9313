// Loaded into each measured process, to report its peak resident size as it ends.
process.on('exit', () => process.stderr.write(`\npeak-kB ${process.resourceUsage().maxRSS}\n`));
