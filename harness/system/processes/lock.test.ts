import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../engine/testing/judges.ts';
import { withLock } from './lock.ts';

test('one holder at a time, also after a holder on another machine fell silent or one threw', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'elsewhere.1.old'), '');
  utimesSync(join(folder, 'elsewhere.1.old'), 1, 1);
  const events: string[] = [];
  const hold = () =>
    withLock(folder, async () => {
      events.push('in');
      await sleep(10);
      events.push('out');
      throw new Error('failed work');
    });
  await Promise.allSettled([hold(), hold(), hold()]);
  expect(events.join(' ')).toBe('in out in out in out');
  expect(readdirSync(folder)).toEqual([]);
});
