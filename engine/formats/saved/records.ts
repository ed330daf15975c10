/**
 * A saved design (`.gwd`) is a head and then blocks, each of them JSON in zlib's packing, which carries a checksum.
 *
 *     head:  signature (8 bytes) | version | offset and length of the contents (4 bytes each, little-endian)
 *     contents ─▶ for each model: its ports and masters
 *                 ├─▶ page of what has no place
 *                 └─▶ page ─▶ page, page …        the KD tree; a link has the box around all that lies below it
 *
 * A page holds cells, and all that is to be known of the nets that they touch. So, unlike the patent's database, a
 * region needs no table of all nets. A block links only to blocks before it.
 */
import type { Attributes } from '../../design/attributes.ts';
import type { Box } from '../../design/kd-tree.ts';
import type { Floor, Orientation } from '../../design/placement.ts';
import type { Bus, Port } from '../../design/ports.ts';
import type { Gate, Register } from '../../design/primitives.ts';
import type { Word } from '../../design/word.ts';

/** As PNG's, it shows a transfer that changed line ends or dropped the eighth bit. */
export const SIGNATURE = Buffer.from('\x89GWD\r\n\x1a\n', 'latin1');
export const VERSION = 1;
export const HEAD_BYTES = SIGNATURE.length + 12;

export interface Link {
  readonly offset: number;
  readonly length: number;
}

export interface PageLink extends Link {
  readonly box: Box;
}

export type MasterRecord =
  | Gate
  | Register
  | Word
  | {
      readonly kind: 'cover';
      readonly inputCount: number;
      readonly cubeCount: number;
      readonly cubes: string;
      readonly inverted: boolean;
    }
  | { readonly kind: 'library'; readonly name: string; readonly pins: readonly string[] }
  | { readonly kind: 'model'; readonly model: number };

export interface CellRecord {
  readonly id: number;
  readonly master: number;
  readonly nets: readonly number[];
  readonly name?: string;
  readonly line: number;
  readonly box?: Box;
  readonly orientation?: Orientation;
  readonly attributes?: Attributes;
}

export interface WireRecord {
  readonly parents: readonly number[];
  readonly resistancesKohm: readonly number[];
  readonly capacitancesFf: readonly number[];
  readonly taps: readonly { readonly node: number; readonly cell: number; readonly index: number }[];
  readonly pointsUm?: readonly number[];
}

export interface NetRecord {
  readonly id: number;
  /** In the whole design, which tells whether the net leaves a region. */
  readonly pins: number;
  readonly name?: string;
  readonly attributes?: Attributes;
  /** Only on the page of its driver. */
  readonly wire?: WireRecord;
  readonly isWidelySpaced?: boolean;
}

export interface Page {
  readonly cells: readonly CellRecord[];
  readonly nets: readonly NetRecord[];
  readonly below: readonly PageLink[];
  readonly buses?: readonly Bus[];
}

export interface ModelRecord {
  readonly name: string;
  readonly ports: readonly Port[];
  readonly file?: string;
  readonly attributes: Attributes;
  readonly cellCount: number;
  readonly netCount: number;
  readonly outputs: readonly number[];
  readonly masters: readonly MasterRecord[];
  readonly dontCare?: number;
  readonly floor?: Floor;
  readonly unplaced: Link;
  readonly tree?: PageLink;
}

/** Each model stands after those that it uses, so the last is the top. */
export type Contents = readonly ModelRecord[];
