import type { Drawing } from '../../harness/records/drawing.ts';
import { type ChunkSink, chunkName } from './site-data.ts';

/** Finds a drawing by its hash. Undefined if it is absent or damaged. */
export type DrawingSource = (hash: string) => Drawing | undefined;

/** It bounds the site's size and the build's time. */
const MAX_BYTES = 64 * 2 ** 20;

/** Writes each drawing once, as they are first asked for, until they fill their share of the site. */
export class DrawingChunks {
  hasOverflowed = false;
  private readonly source: DrawingSource | undefined;
  private readonly write: ChunkSink;
  private readonly numbers = new Map<string, number | undefined>();
  private bytes = 0;

  constructor(source: DrawingSource | undefined, write: ChunkSink) {
    this.source = source;
    this.write = write;
  }

  numberOf(hash: string | undefined): number | undefined {
    if (hash === undefined) return undefined;
    if (!this.numbers.has(hash)) this.numbers.set(hash, this.add(hash));
    return this.numbers.get(hash);
  }

  private add(hash: string): number | undefined {
    this.hasOverflowed = this.bytes >= MAX_BYTES;
    const drawing = this.hasOverflowed ? undefined : this.source?.(hash);
    if (!drawing) return undefined;
    this.bytes += JSON.stringify(drawing).length;
    this.write(chunkName.drawing(this.numbers.size), drawing);
    return this.numbers.size;
  }
}
