import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { readBytes } from '../engine/reading/text.ts';

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/**
 * What identifies a circuit or a library. Line ends in text do not count, because git changes them on checkout;
 * nor does compression.
 */
export function contentHash(file: string): string {
  const bytes = unpacked(file);
  if (!bytes) return sha256(readFileSync(file));
  const isBinary = bytes.includes(0) || bytes.toString('latin1', 0, 4) === 'aig ';
  if (isBinary || !bytes.includes('\r\n')) return sha256(bytes);
  return sha256(Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1'));
}

/** An archive that is damaged, or too large once unpacked, is left for its reader to explain. */
function unpacked(file: string): Buffer | undefined {
  try {
    return readBytes(file);
  } catch {
    return undefined;
  }
}
