import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import type { Box } from '../../design/kd-tree.ts';
import type { Model } from '../../design/model.ts';
import { overlap } from '../../design/placement.ts';
import { regionOf } from '../../design/region.ts';
import { Extents } from '../../reading/extents.ts';
import type { Source } from '../../reading/source.ts';
import { LIMITS } from '../../support/limits.ts';
import { assemble, damaged } from './assemble.ts';
import { HEAD_BYTES, type Link, type ModelRecord, type Page, SIGNATURE, VERSION } from './records.ts';
import { isContents, isPage } from './shapes.ts';

/** A file that can be read anywhere. */
export interface Bytes {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

export function startsSavedDesign(bytes: Buffer): boolean {
  return bytes.subarray(0, 4).equals(SIGNATURE.subarray(0, 4));
}

/** False for a pipe, which must not be read twice, and for a file that cannot be opened: its reader will say why. */
export function isSavedDesign(path: string): boolean {
  try {
    return statSync(path).isFile() && withFile(path, (bytes) => startsSavedDesign(bytes.subarray(0, 4)));
  } catch {
    return false;
  }
}

/** With a region, only the pages that reach into it are read from the disk. */
export function readSavedDesign(source: Source, region?: Box): Model {
  return withFile(source.file, (bytes) => parseSavedDesign(bytes, source, region));
}

export function parseSavedDesign(bytes: Bytes, source: Source, region?: Box): Model {
  const file = new SavedFile(bytes, source);
  const contents = file.block(file.contentsLink(), isContents);
  const top = contents.at(-1);
  if (!top) throw damaged(source, 'it holds no model');
  if (region) return file.region(top, region);
  const extents = new Extents();
  const models: Model[] = [];
  for (const record of contents) {
    const model = assemble(record, [file.block(record.unplaced, isPage), ...file.pagesOf(record)], models, source);
    extents.measure(model, source, 0);
    models.push(model);
  }
  return models[models.length - 1];
}

function withFile<Result>(path: string, use: (bytes: Bytes) => Result): Result {
  const descriptor = openSync(path, 'r');
  const subarray = (start: number, end: number): Buffer => {
    const buffer = Buffer.alloc(end - start);
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, start));
  };
  try {
    return use({ length: fstatSync(descriptor).size, subarray });
  } finally {
    closeSync(descriptor);
  }
}

class SavedFile {
  private readonly bytes: Bytes;
  private readonly source: Source;
  private readonly visited = new Set<number>();
  private unpackedBytesLeft = 4 * LIMITS.fileBytes;

  constructor(bytes: Bytes, source: Source) {
    this.bytes = bytes;
    this.source = source;
  }

  contentsLink(): Link {
    const { source } = this;
    const head = this.bytes.subarray(0, HEAD_BYTES);
    if (head.length < HEAD_BYTES) throw damaged(source, 'it is cut off');
    if (!head.subarray(0, SIGNATURE.length).equals(SIGNATURE)) throw damaged(source, 'it was copied as text');
    const [version, offset, length] = [0, 4, 8].map((at) => head.readUInt32LE(SIGNATURE.length + at));
    if (version === VERSION) return { offset, length };
    throw source.error(`this saved design has version ${version}, and this gatewatch reads only version ${VERSION}`);
  }

  block<Content>({ offset, length }: Link, isSound: (value: unknown) => value is Content): Content {
    const { source, visited } = this;
    if (offset + length > this.bytes.length) throw damaged(source, 'it is cut off');
    if (visited.size === visited.add(offset).size) throw damaged(source, `two links lead to byte ${offset}`);
    let content: unknown;
    try {
      const maxOutputLength = Math.min(LIMITS.fileBytes, this.unpackedBytesLeft);
      const json = inflateSync(this.bytes.subarray(offset, offset + length), { maxOutputLength });
      this.unpackedBytesLeft -= json.length;
      content = JSON.parse(json.toString());
    } catch {
      throw damaged(source, `the block at byte ${offset} cannot be unpacked`);
    }
    if (!isSound(content)) throw damaged(source, `the block at byte ${offset} is malformed`);
    return content;
  }

  pagesOf({ tree }: ModelRecord, region?: Box): Page[] {
    const pages: Page[] = [];
    const pending = tree ? [tree] : [];
    for (let link = pending.pop(); link; link = pending.pop()) {
      if (region && !overlap(link.box, region)) continue;
      const page = this.block(link, isPage);
      pages.push(page);
      for (const next of page.below) pending.push(next);
    }
    return pages;
  }

  region(record: ModelRecord, box: Box): Model {
    const { source } = this;
    if (!record.tree) throw source.error('this design is not placed, so it has no regions; save it from a layout flow');
    const pages = this.pagesOf(record, box);
    const pinCounts = new Map(pages.flatMap(({ nets }) => nets.map(({ id, pins }) => [id, pins] as const)));
    const part = assemble({ ...record, dontCare: undefined }, pages, [], source);
    const { model } = regionOf(part, box, (net) => pinCounts.get(net) ?? 0);
    if (model.cellCount > 0) return model;
    const { left, bottom, right, top } = record.tree.box;
    const extent = [left, bottom, right, top].map((edge) => Number(edge.toFixed(3))).join();
    throw source.error(`no cell lies in this region; all lie within ${extent}`);
  }
}
