import { ABSENT, type Cover, NEGATIVE, POSITIVE } from '../../design/primitives.ts';
import { Draft } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { quoted, type Source } from '../../reading/source.ts';
import { grown, range } from '../../support/arrays.ts';
import { LIMITS } from '../../support/limits.ts';

/** What a character in the output plane may say of its row. */
const OFF = NEGATIVE;
const ON = POSITIVE;
const FREE = ABSENT;
const NOTHING = 3;

/** Espresso's synonyms included. */
const VALUES: Readonly<Record<string, number>> = { 0: OFF, 1: ON, 4: ON, '-': FREE, 2: FREE, '~': NOTHING, 3: NOTHING };

const MAX_CHECKED_ENTRIES = 2 ** 28;

interface Pla {
  inputCount?: number;
  outputCount?: number;
  statedRows?: number;
  /** Which of the on-set (f), the don't-care set (d) and the off-set (r) the rows list. */
  type: string;
  inputNames: string[];
  outputNames: string[];
  /** Row after row, each its inputs and then its outputs. */
  entries: Uint8Array;
  entryCount: number;
  /** The first line on which one row ends and another begins: likely where a character is missing or extra. */
  raggedLine?: number;
  isEnded: boolean;
}

/** Espresso's format for binary-valued functions. */
export function readPla(text: string, source: Source): DraftDesign {
  const pla: Pla = {
    type: 'fd',
    inputNames: [],
    outputNames: [],
    entries: new Uint8Array(1024),
    entryCount: 0,
    isEnded: false,
  };
  let wrappedNames: { names: string[]; count: number } | undefined;
  for (const statement of source.statements(text)) {
    if (statement[0] === '.') {
      const [keyword, ...words] = statement.split(/\s+/);
      readDirective(pla, keyword, words, source);
      wrappedNames = undefined;
      if (keyword === '.ilb') wrappedNames = { names: pla.inputNames, count: pla.inputCount ?? 0 };
      if (keyword === '.ob') wrappedNames = { names: pla.outputNames, count: pla.outputCount ?? 0 };
    } else if (wrappedNames && wrappedNames.names.length < wrappedNames.count && /[a-z]/i.test(statement)) {
      for (const name of statement.split(/\s+/)) wrappedNames.names.push(name);
    } else readEntries(pla, statement, source);
    if (pla.isEnded) break;
  }
  return { top: draftOf(pla, source) };
}

function readDirective(pla: Pla, keyword: string, words: string[], source: Source): void {
  const count = (most: number): number => {
    if (!/^\d+$/.test(words[0] ?? '')) throw source.error(`${keyword} takes a whole number`);
    if (Number(words[0]) > most) throw source.error(`${keyword} is over the limit of ${most}`);
    return Number(words[0]);
  };
  if (/^\.[io]$/.test(keyword) && pla.entryCount > 0) throw source.error(`${keyword} must come before the rows`);
  if (keyword === '.i') pla.inputCount = count(LIMITS.busBits);
  else if (keyword === '.o') pla.outputCount = count(LIMITS.busBits);
  else if (keyword === '.p') pla.statedRows = count(LIMITS.fileBytes);
  else if (keyword === '.ilb') for (const name of words) pla.inputNames.push(name);
  else if (keyword === '.ob') for (const name of words) pla.outputNames.push(name);
  else if (keyword === '.e' || keyword === '.end') pla.isEnded = true;
  else if (keyword === '.type') {
    pla.type = words[0] ?? '';
    if (!/^(f|r|fd|fr|dr|fdr)$/.test(pla.type)) {
      throw source.error(`.type must be f, r, fd, fr, dr or fdr, not ${quoted(pla.type)}`);
    }
  } else if (keyword === '.phase' || keyword === '.pair') {
    source.note(`${keyword} only guides a minimiser, and is skipped`);
  } else if (keyword !== '.model' && keyword !== '.name') {
    throw source.error(`${quoted(keyword)} is not a PLA directive that can be read`);
  }
}

/** Rows may wrap and hold blanks anywhere, so only the count of characters tells where one ends. */
function readEntries(pla: Pla, statement: string, source: Source): void {
  const { inputCount, outputCount } = pla;
  if (inputCount === undefined || !outputCount) throw source.error(`expected .i and .o before ${quoted(statement)}`);
  const width = inputCount + outputCount;
  const first = pla.entryCount;
  pla.entries = grown(pla.entries, first + statement.length);
  for (const character of statement) {
    if (character === ' ' || character === '\t' || character === '|') continue;
    const value = VALUES[character];
    const isInput = pla.entryCount % width < inputCount;
    if (value === undefined || (isInput && value === NOTHING)) {
      throw source.error(`${quoted(character)} cannot stand among the ${isInput ? 'inputs' : 'outputs'} of a row`);
    }
    pla.entries[pla.entryCount++] = value;
  }
  const endsRow = Math.floor(pla.entryCount / width) > Math.floor(first / width);
  if (endsRow && pla.entryCount % width !== 0) pla.raggedLine ??= source.line;
}

function draftOf(pla: Pla, source: Source): Draft {
  const { inputCount, outputCount, statedRows, type } = pla;
  if (inputCount === undefined || outputCount === undefined)
    throw source.error('the file is cut off or lacks .i or .o');
  const rowCount = pla.entryCount / (inputCount + outputCount || 1);
  const ragged = `this row, or the one before, does not have ${inputCount} inputs and ${outputCount} outputs`;
  if (!Number.isInteger(rowCount))
    throw source.error(pla.raggedLine ? ragged : 'the last row is cut off', pla.raggedLine);
  if (pla.raggedLine)
    source.note('a row begins in the middle of this line; check the length of the rows', pla.raggedLine);
  if (!pla.isEnded && rowCount < (statedRows ?? 1)) {
    throw source.error(`the file is cut off after ${rowCount} ${statedRows ? `of ${statedRows} ` : ''}rows`);
  }
  if (statedRows !== undefined && statedRows !== rowCount) source.note(`.p says ${statedRows} rows, not ${rowCount}`);
  source.line = 0;
  const [logic, dontCare] = [new Draft(source, source.stem), new Draft(source, source.stem)];
  for (const name of namesOf(pla.inputNames, inputCount, 'x', source)) {
    logic.addInput(name);
    dontCare.addInput(name);
  }
  const planes = { entries: pla.entries, inputCount, width: inputCount + outputCount, rowCount, source };
  for (const [output, name] of namesOf(pla.outputNames, outputCount, 'z', source).entries()) {
    if (/f.?r/.test(type)) checkConsistent(planes, output, name);
    const listed = (value: number): SparseCover => coverOf(planes, output, value);
    const { cover, columns } = listed(type.includes('f') ? ON : OFF);
    const net = logic.addNet(name);
    logic.addCell({ ...cover, inverted: !type.includes('f') }, [...columns.map((k) => logic.inputs[k]), net]);
    logic.addOutput(name, net);
    const free = freeNet(dontCare, type, listed);
    if (free !== undefined) logic.dontCare = dontCare;
    dontCare.addOutput(name, free ?? dontCare.constant(false));
  }
  return logic;
}

/** The net that is 1 on an output's don't-cares: those listed, and what neither a listed on-set nor off-set holds. */
function freeNet(draft: Draft, type: string, listed: (value: number) => SparseCover): number | undefined {
  const netOf = ({ cover, columns }: SparseCover): number =>
    draft.addGate(
      cover,
      columns.map((column) => draft.inputs[column]),
    );
  const sets: number[] = [];
  const free = type.includes('d') ? listed(FREE) : undefined;
  if (free?.cover.cubeCount) sets.push(netOf(free));
  if (type.includes('f') && type.includes('r')) sets.push(draft.gate('or', [listed(ON), listed(OFF)].map(netOf), true));
  return sets.length > 0 ? draft.gate('or', sets) : undefined;
}

/** Unnamed ports get the names that ABC gives them, so that its netlists match by name. */
function namesOf(names: readonly string[], count: number, prefix: string, source: Source): readonly string[] {
  if (names.length === count) return names;
  if (names.length > 0)
    throw source.error(`${prefix === 'x' ? '.ilb' : '.ob'} has ${names.length} names, not ${count}`);
  return range(count).map((index) => prefix + String(index).padStart(String(count - 1).length, '0'));
}

interface Planes {
  readonly entries: Uint8Array;
  readonly inputCount: number;
  readonly width: number;
  readonly rowCount: number;
  readonly source: Source;
}

/** A cover over only the inputs that it uses. */
interface SparseCover {
  readonly cover: Cover;
  readonly columns: readonly number[];
}

/** Where each row begins that has `value` for an output. */
function rowsWith({ entries, inputCount, width, rowCount }: Planes, output: number, value: number): number[] {
  const starts: number[] = [];
  for (let row = 0; row < rowCount; row++) {
    if (entries[row * width + inputCount + output] === value) starts.push(row * width);
  }
  return starts;
}

/** No vector may be in both the on-set and the off-set. The check is quadratic, so large tables go without. */
function checkConsistent(planes: Planes, output: number, name: string): void {
  const { entries, inputCount, width, rowCount, source } = planes;
  if (rowCount * rowCount * (width - inputCount) * inputCount > MAX_CHECKED_ENTRIES) return;
  const offRows = rowsWith(planes, output, OFF);
  for (const on of rowsWith(planes, output, ON)) {
    for (const off of offRows) {
      let column = 0;
      while (column < inputCount && entries[on + column] + entries[off + column] !== NEGATIVE + POSITIVE) column++;
      if (column < inputCount) continue;
      throw source.error(`rows ${on / width + 1} and ${off / width + 1} overlap, and set ${name} to both 1 and 0`);
    }
  }
}

function coverOf(planes: Planes, output: number, value: number): SparseCover {
  const { entries, inputCount, source } = planes;
  const starts = rowsWith(planes, output, value);
  source.spendCoverEntries(starts.length * inputCount);
  const columns = range(starts.length > 0 ? inputCount : 0).filter((column) =>
    starts.some((start) => entries[start + column] !== ABSENT),
  );
  const cubes = new Uint8Array(starts.length * columns.length);
  let entry = 0;
  for (const start of starts) for (const column of columns) cubes[entry++] = entries[start + column];
  return {
    cover: { kind: 'cover', inputCount: columns.length, cubeCount: starts.length, cubes, inverted: false },
    columns,
  };
}
