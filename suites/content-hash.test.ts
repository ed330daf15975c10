import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../engine/support/limits.ts';
import { scratchFolder } from '../engine/testing/judges.ts';
import { contentHash, sha256 } from './content-hash.ts';

test('an archive that unpacks past the limit is hashed as it is stored', () => {
  const member = gzipSync(Buffer.alloc(2 ** 20));
  const archive = Buffer.concat(new Array(LIMITS.fileBytes / 2 ** 20 + 1).fill(member));
  const file = join(scratchFolder(), 'large.blif.gz');
  writeFileSync(file, archive);
  expect(contentHash(file)).toBe(sha256(archive));
});
