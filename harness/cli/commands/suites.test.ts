import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Sandbox } from '../../testing/repository.ts';

function offline() {
  const sandbox = new Sandbox();
  Object.assign(sandbox.env, { GATEWATCH_DATA: '', GATEWATCH_OFFLINE: '1' });
  return sandbox;
}

test('suites lists what is still to fetch, and says what to do offline', async () => {
  const sandbox = offline();
  const listed = JSON.parse((await sandbox.gatewatch('suites', 'list', '--json')).stdout);
  expect(Object.fromEntries(listed.map(({ name, filesToFetch }) => [name, filesToFetch]))).toMatchObject({
    quick: 0,
    mcnc: 30,
  });
  const { status, stderr } = await sandbox.gatewatch('suites', 'fetch', 'iscas85');
  expect(status).toBe(2);
  expect(stderr).toMatch(/cannot fetch iscas85\/.* and 19 more.*set GATEWATCH_DATA/s);
});

test('golden check changes nothing, and golden update only what is out of date', async () => {
  const sandbox = offline();
  const suite = (seed) => ({
    'mine.json': {
      cases: [
        { name: 'rom', rom: { addressBits: 3, dataBits: 2, seed } },
        { name: 'odd', parity: { bits: 3 } },
      ],
    },
  });
  const golden = (action) => sandbox.gatewatch('golden', action, '--suite', 'mine.json');
  sandbox.write(suite(1));
  expect((await golden('update')).stdout).toContain('2 written, 0 unchanged');
  const before = readFileSync(sandbox.path('mine.golden/rom.json'), 'utf8');
  sandbox.write(suite(2));
  expect(await golden('check')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('another version of the circuit rom'),
  });
  expect(readFileSync(sandbox.path('mine.golden/rom.json'), 'utf8')).toBe(before);
  expect((await golden('update')).stdout).toContain('1 written, 1 unchanged');
  expect((await golden('check')).status).toBe(0);
});
