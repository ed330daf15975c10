import { sha256 } from '../../suites/content-hash.ts';

/** A short name for plain data: 80 bits, which is ample against chance collisions. */
export function shortHash(...parts: unknown[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 20);
}
