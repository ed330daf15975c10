/** Pictures of layouts, kept like netlists: compressed, written once, and named by the SHA-256 of their text. */
import { gunzipSync, gzipSync } from 'node:zlib';
import { sha256 } from '../../suites/content-hash.ts';
import { type Drawing, drawingSchema, MAX_DRAWING_BYTES } from './drawing.ts';
import type { Store } from './store.ts';
import { readStored } from './untrusted.ts';

function pathOf(hash: string): string {
  return `drawings/${hash.slice(0, 2)}/${hash}.json.gz`;
}

/** Returns the drawing's hash. */
export function storeDrawing(store: Store, drawing: Drawing): string {
  const json = JSON.stringify(drawing);
  const hash = sha256(json);
  if (!readDrawing(store, hash)) store.put(pathOf(hash), gzipSync(json));
  return hash;
}

/** Undefined if the drawing is absent or damaged. */
export function readDrawing(store: Store, hash: string): Drawing | undefined {
  try {
    return unpackDrawing(readStored(store.fileOf(pathOf(hash))), hash);
  } catch {
    return undefined;
  }
}

/** Does nothing if `from` lacks a sound copy. */
export function copyDrawing(hash: string, { from, to }: { from: Store; to: Store }): void {
  if (readDrawing(from, hash)) to.put(pathOf(hash), readStored(from.fileOf(pathOf(hash))));
}

/** Undefined unless the bytes unpack to a drawing of that hash. */
export function unpackDrawing(packed: Uint8Array, hash: string): Drawing | undefined {
  try {
    const json = gunzipSync(packed, { maxOutputLength: MAX_DRAWING_BYTES });
    return sha256(json) === hash ? drawingSchema.parse(JSON.parse(json.toString())) : undefined;
  } catch {
    return undefined;
  }
}
