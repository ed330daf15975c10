import { isAscii, isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { extname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { InputError, messageOf } from '../support/errors.ts';
import { LIMITS } from '../support/limits.ts';

const SIZE_LIMIT = `the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`;

const PIECE_BYTES = 2 ** 16;

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission denied',
};

const OTHER_ARCHIVES: readonly (readonly [name: string, magic: string])[] = [
  ['zip', '504b0304'],
  ['xz', 'fd377a585a00'],
  ['zstd', '28b52ffd'],
  ['bzip2', '425a6839'],
  ['7z', '377abcaf271c'],
];

/** Where Windows' western code page, 1252, differs from Latin-1. */
const WINDOWS_SIGNS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** A file's text with `\n` line ends, whatever its packing and encoding. Refuses what cannot be a source file. */
export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}

/** A file's bytes, unpacked if they are gzip. */
export function readBytes(path: string): Buffer {
  const bytes = readPacked(path);
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes });
  } catch (error) {
    const cause =
      codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
        ? `unpacked, the file is over ${SIZE_LIMIT}`
        : `the gzip data is damaged or cut off (${messageOf(error)})`;
    throw new InputError(cause, { file: path });
  }
}

export function decodeText(bytes: Buffer, file: string): string {
  const magic = bytes.toString('hex', 0, 6);
  if (/^(fffe0000|0000feff)/.test(magic)) throw new InputError('this is UTF-32; save it as UTF-8', { file });
  const archive = OTHER_ARCHIVES.find(([, start]) => magic.startsWith(start));
  if (archive) throw new InputError(`this is a ${archive[0]} archive; unpack it, or pack it with gzip`, { file });
  let text = decode(bytes);
  // Files that were joined bring a byte-order mark each.
  if (text.includes('\ufeff')) text = text.replaceAll('\ufeff', '');
  // DOS editors end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  if (text.includes('\r')) text = text.replace(/\r?\r\n|\r/g, '\n');
  const cause = whyNotSource(text);
  if (cause) throw new InputError(cause, { file });
  return text;
}

/** Whether `decodeText` has to guess the code page. */
export function isInCodePage(bytes: Buffer): boolean {
  return encodingOf(bytes) === 'code page';
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** In lower case, without its dot, and looking past a final `.gz`. */
export function extensionOf(path: string): string {
  return extname(path.toLowerCase().replace(/\.gz$/, '')).slice(1);
}

function readPacked(file: string): Buffer {
  let descriptor: number | undefined;
  let bytes: Buffer | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) bytes = readStream(descriptor);
    else if (stats.size <= LIMITS.fileBytes) bytes = readFileSync(descriptor);
  } catch (error) {
    throw new InputError(SYSTEM_CAUSES[codeOf(error)] ?? messageOf(error), { file });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (!bytes) throw new InputError(`the file is over ${SIZE_LIMIT}`, { file });
  return bytes;
}

/** A pipe or a device states no size, and may never end. Undefined once it passes the limit. */
function readStream(descriptor: number): Buffer | undefined {
  const [pieces, piece]: [Buffer[], Buffer] = [[], Buffer.alloc(PIECE_BYTES)];
  for (let total = 0; total <= LIMITS.fileBytes; ) {
    const length = readSync(descriptor, piece);
    if (length === 0) return Buffer.concat(pieces);
    pieces.push(Buffer.from(piece.subarray(0, length)));
    total += length;
  }
  return undefined;
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

function encodingOf(bytes: Buffer): 'ASCII' | 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'code page' {
  const [first, second] = bytes;
  // Without a mark, UTF-16 shows in the zero half of its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'UTF-16LE';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'UTF-16BE';
  if (isAscii(bytes)) return 'ASCII';
  return isUtf8(bytes) ? 'UTF-8' : 'code page';
}

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'ASCII') return bytes.toString('latin1');
  if (encoding === 'UTF-8') return bytes.toString('utf8');
  if (encoding === 'code page') return bytes.toString('latin1').replace(/[\x80-\xff]+/g, decodeRun);
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return (encoding === 'UTF-16BE' ? Buffer.from(units).swap16() : units).toString('utf16le');
}

/** A file that two editors have saved may be UTF-8 in most places, and not in others. */
function decodeRun(run: string): string {
  const bytes = Buffer.from(run, 'latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return run.replace(/[\x80-\x9f]/g, (sign) => WINDOWS_SIGNS[sign.charCodeAt(0) - 0x80]);
}

function whyNotSource(text: string): string | undefined {
  const start = text.trimStart().slice(0, 200);
  if (start === '') return 'the file is empty';
  if (/^<(!doctype\s+html|html|head|body|\?xml|!--)/i.test(start)) {
    return 'this is an HTML page, probably saved by a failed download';
  }
  if (/^(40[34]: |Not Found$)/.test(start.trimEnd())) return 'this is an error message, saved by a failed download';
  if (/^version https:\/\/(git-lfs|hawser)\./.test(start)) {
    return 'this is a Git LFS pointer, not the file itself; run `git lfs pull`';
  }
  return text.includes('\0') ? 'this is a binary file, not text' : undefined;
}
