const { existsSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

module.exports = async () => {
  const { lease, temporary } = globalThis.testServer;
  lease.release();
  if (!temporary) return;
  for (let tries = 0; tries < 300 && existsSync(join(temporary, 'neo4j', 'server.json')); tries++)
    await sleep(100);
  rmSync(temporary, { recursive: true, force: true });
};
