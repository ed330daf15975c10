import { deflateSync, type Inflate, inflateSync } from 'node:zlib';
import { HEAD_BYTES, SIGNATURE, VERSION } from '../../../engine/formats/saved/records.ts';

const MAX_BLOCKS = 50;

/**
 * A saved design is packed blocks of JSON, and damage to its bytes meets only their checksums. So the fuzzer also
 * damages it as text: a line for each block, with the number of a line in place of each link.
 */
export function asText(saved: Buffer): Buffer {
  const [lines, numbers] = [[] as string[], new Map<number, number>()];
  for (let offset = HEAD_BYTES; offset < saved.length; ) {
    const block = inflateSync(saved.subarray(offset), { info: true }) as unknown as { buffer: Buffer; engine: Inflate };
    numbers.set(offset, lines.length);
    lines.push(
      block.buffer.toString().replace(/"offset":(\d+),"length":\d+/g, (_, to) => `"line":${numbers.get(Number(to))}`),
    );
    offset += block.engine.bytesWritten;
  }
  return Buffer.from(lines.join('\n'));
}

/** The last line is the table of contents. */
export function asSavedDesign(text: Buffer): Buffer {
  const blocks: Buffer[] = [];
  const links: { offset: number; length: number }[] = [];
  let offset = HEAD_BYTES;
  for (const line of text.toString().split('\n').slice(0, MAX_BLOCKS)) {
    const json = line.replace(/"line":(\d+)/g, (whole, to) => JSON.stringify(links[to])?.slice(1, -1) ?? whole);
    const block = deflateSync(json, { level: 0 });
    blocks.push(block);
    links.push({ offset, length: block.length });
    offset += block.length;
  }
  const last = links[links.length - 1];
  const head = Uint32Array.of(VERSION, last.offset, last.length);
  return Buffer.concat([SIGNATURE, new Uint8Array(head.buffer), ...blocks]);
}
