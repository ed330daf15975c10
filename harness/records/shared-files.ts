import { basename, join } from 'node:path';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { curveRecordSchema } from './curve-record.ts';
import { unpackDrawing } from './drawings.ts';
import { namesIn } from './folders.ts';
import { recordIn, recordPath, type Store, unpackNetlist } from './store.ts';

interface Kind {
  readonly folder: string;
  readonly path: RegExp;
  /** Throws an InputError unless the bytes are what the path promises. */
  check(bytes: Buffer, path: string): void;
}

const LARGEST_CURVES_BYTES = 2 ** 20;
/** Windows takes these for devices, whatever their extension. */
const RESERVED_NAME = /\/(con|prn|aux|nul|com\d|lpt\d)\./i;

/** What `sync` carries. Netlists come first, so that no record ever arrives before its netlists. */
const KINDS: readonly Kind[] = [
  {
    folder: 'netlists',
    path: /^netlists\/([0-9a-f]{2})\/\1[0-9a-f]{62}\.v\.gz$/,
    check(bytes, file) {
      if (unpackNetlist(bytes, basename(file, '.v.gz')) !== undefined) return;
      throw new InputError('damaged: the netlist does not have its hash', { file });
    },
  },
  {
    folder: 'drawings',
    path: /^drawings\/([0-9a-f]{2})\/\1[0-9a-f]{62}\.json\.gz$/,
    check(bytes, file) {
      if (unpackDrawing(bytes, basename(file, '.json.gz'))) return;
      throw new InputError('not a drawing of that hash that this gatewatch reads', { file });
    },
  },
  {
    folder: 'runs',
    path: /^runs\/([0-9a-f]{40,64}|no-commit)\/\w[\w.-]{0,99}\.json$/,
    check(bytes, file) {
      const expected = recordPath(recordIn(bytes, file));
      if (expected !== file) throw new InputError(`misplaced: this record belongs at ${expected}`, { file });
    },
  },
  {
    folder: 'curves',
    path: /^curves\/\w[\w.-]{0,99}\.json$/,
    check(bytes, file) {
      if (bytes.length > LARGEST_CURVES_BYTES) throw new InputError('too large for a record of curves', { file });
      try {
        curveRecordSchema.parse(JSON.parse(bytes.toString()));
      } catch (error) {
        throw new InputError(`not a record of curves that this gatewatch reads: ${messageOf(error).slice(0, 200)}`, {
          file,
        });
      }
    },
  },
];

export function isShared(path: string): boolean {
  return KINDS.some((kind) => kind.path.test(path)) && !RESERVED_NAME.test(path);
}

/** Why the file must not be passed on; undefined if it is sound. */
export function faultOf(path: string, read: () => Buffer): string | undefined {
  try {
    KINDS.find((kind) => kind.path.test(path))?.check(read(), path);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** With forward slashes. */
export function sharedPaths(store: Store): string[] {
  return KINDS.flatMap(({ folder }) =>
    namesIn(join(store.folder, folder), { recursive: true }).map((name) => `${folder}/${name}`),
  ).filter(isShared);
}
