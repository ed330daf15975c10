import { bitNames } from '../../design/ports.ts';
import { Scanner } from '../../reading/scanner.ts';
import { quoted, Source } from '../../reading/source.ts';
import { LIMITS } from '../../support/limits.ts';
import {
  addScope,
  type ChangeListener,
  checkDepth,
  type RecordedScope,
  type Recording,
  type TimeWindow,
  timescaleNs,
  unescaped,
} from './recording.ts';
import { Totals, UNKNOWN } from './totals.ts';

/** VHDL simulators add weak levels and more kinds of unknown. */
const LEVELS = new Map([...'0lL1hHxXzZuUwW-'].map((digit, k) => [digit, Math.min(UNKNOWN, Math.floor(k / 3))]));
/** A simulator counts time in 64 bits. */
const LATEST_TIME = 2 ** 64;
const NOT_LOGIC = /^(real|realtime|shortreal|string|event|parameter)$/;

/** The bits behind one identifier code, least significant first. Several variables may share them. */
interface Code {
  readonly firstBit: number;
  readonly width: number;
  /** Of the last value: how many digits it had, and the level of the bits above them. */
  digits: number;
  padding: number;
  isWanted: boolean;
}

interface Variable {
  readonly scope: RecordedScope;
  readonly names: readonly string[];
  readonly firstBit: number;
}

const WHOLE: TimeWindow = { fromNs: 0, toNs: Number.POSITIVE_INFINITY };

/** A four-state value change dump (IEEE 1364, clause 18), summed up bit by bit over a window of time. */
export function readVcd(text: string, source: Source, window = WHOLE): Recording {
  // The text is smaller than a list of its changes, so they are read again when some are wanted.
  const changes: Recording['changes'] = (bits, listener) =>
    new VcdReader(text, new Source(source.file), window).replay(bits, listener);
  return { ...new VcdReader(text, source, window).read(), changes };
}

class VcdReader {
  private readonly scanner: Scanner;
  private readonly source: Source;
  private readonly window: TimeWindow;
  private readonly root = addScope('');
  private readonly codes = new Map<string, Code>();
  private readonly variables: Variable[] = [];
  private readonly totals = new Totals();
  /** The time within the window for which the dump has been on, and the latest time that it names; in its own unit. */
  private elapsed = 0;
  private stamp: number | undefined;

  constructor(text: string, source: Source, window: TimeWindow) {
    this.scanner = new Scanner(text, source);
    this.source = source;
    this.window = window;
  }

  read(): Recording {
    const { totals, source } = this;
    const unitNs = this.readDefinitions();
    this.readChanges(unitNs, { change: (bit, level) => totals.set(bit, level, this.elapsed), endInstant: () => {} });
    totals.finish(this.elapsed);
    if (this.elapsed <= 0) {
      const lastNs = Number(((this.stamp ?? 0) * unitNs).toPrecision(12));
      throw source.error(
        this.window === WHOLE
          ? 'the dump covers no time; the file may be cut off'
          : `nothing was dumped within the time window${lastNs <= this.window.fromNs ? `: the dump ends at ${lastNs} ns` : ''}`,
      );
    }
    const { times, toggles } = totals;
    for (const { scope, names, firstBit } of this.variables) {
      for (const [k, name] of names.entries()) {
        const bit = firstBit + k;
        const [lowNs, highNs] = [times[3 * bit] * unitNs, times[3 * bit + 1] * unitNs];
        scope.signals.push({ name, lowNs, highNs, toggles: toggles[bit], bit });
      }
    }
    return { file: source.file, durationNs: this.elapsed * unitNs, root: this.root };
  }

  replay(bits: ReadonlySet<number>, listener: ChangeListener): void {
    const unitNs = this.readDefinitions();
    for (const code of this.codes.values()) {
      code.isWanted = false;
      for (let bit = 0; bit < code.width; bit++) code.isWanted ||= bits.has(code.firstBit + bit);
    }
    this.readChanges(unitNs, {
      change: (bit, level) => bits.has(bit) && listener.change(bit, level),
      endInstant: (isCounted) => listener.endInstant(isCounted),
    });
  }

  private wordsUpToEnd(): string[] {
    const words: string[] = [];
    while (!this.scanner.accept('$end')) words.push(this.scanner.word('$end'));
    return words;
  }

  /** Returns the unit of time, in ns. */
  private readDefinitions(): number {
    const { scanner, source } = this;
    const scopes = [this.root];
    let unitNs: number | undefined;
    while (!scanner.accept('$enddefinitions')) {
      if (scanner.token[0] !== '$') throw scanner.unexpected('a $ keyword');
      const keyword = scanner.next();
      const words = this.wordsUpToEnd();
      const scope = scopes[scopes.length - 1];
      if (keyword === '$var') this.declare(words, scope);
      else if (keyword === '$timescale') unitNs = timescaleNs(words.join(''), source);
      else if (keyword === '$upscope' && scopes.length > 1) scopes.pop();
      else if (keyword === '$scope') {
        checkDepth(scopes.length, source);
        scopes.push(this.enter(unescaped(words.at(-1) ?? ''), scope));
      }
    }
    if (unitNs === undefined) source.note('there is no $timescale, so the unit is taken to be 1 ns');
    return unitNs ?? 1;
  }

  /** Icarus opens a scope anew for each `$dumpvars` argument. */
  private enter(name: string, parent: RecordedScope): RecordedScope {
    this.source.spendItems(1);
    const last = parent.children.at(-1);
    return last?.name === name ? last : addScope(name, parent);
  }

  private declare([type, size, id, ...reference]: readonly string[], scope: RecordedScope): void {
    const { source } = this;
    if (reference.length === 0 || !/^\d+$/.test(size)) throw source.error('expected $var TYPE SIZE CODE NAME $end');
    const width = NOT_LOGIC.test(type) ? 0 : Number(size);
    if (width > LIMITS.busBits) throw source.error(`this variable is over the limit of ${LIMITS.busBits} bits`);
    source.spendItems(1 + width);
    const code = this.codes.get(id) ?? {
      firstBit: this.totals.add(width),
      width,
      digits: 0,
      padding: UNKNOWN,
      isWanted: true,
    };
    this.codes.set(id, code);
    if (width === 0) return;
    if (code.width !== width) throw source.error(`${quoted(reference[0])} is given two different widths`);
    this.variables.push({ scope, names: namesOf(unescaped(reference.join('')), width), firstBit: code.firstBit });
  }

  private readChanges(unitNs: number, listener: ChangeListener): void {
    const { scanner, source, window } = this;
    // Rounded, so that an edge at the very end of the window is inside it whatever the units.
    const [from, to] = [window.fromNs, window.toNs].map((timeNs) => Number((timeNs / unitNs).toPrecision(14)));
    let isOn = true;
    while (!scanner.isAtEnd) {
      const word = scanner.next();
      const first = word[0];
      if (first === '#') {
        const next = Number(word.slice(1) || Number.NaN);
        const last = this.stamp ?? next;
        if (!(next >= last && next >= 0 && next < LATEST_TIME)) {
          throw source.error(`the time ${quoted(word)} is wrong or cut off: times must rise`);
        }
        if (isOn) this.elapsed += Math.max(0, Math.min(next, to) - Math.max(last, from));
        if (next > to) break;
        if (next > last) listener.endInstant(last > from);
        this.stamp = next;
      } else if (LEVELS.has(first) || first === 'b' || first === 'B') this.change(word, listener);
      else if (/^[rs]/i.test(word)) scanner.next();
      else if (word === '$comment') scanner.skipThrough('$end');
      else if (word === '$dumpoff' || word === '$dumpon') isOn = word === '$dumpon';
      else if (first !== '$') throw source.error(`expected a time or a change of value, found ${quoted(word)}`);
      if (word === '$dumpvars') this.stamp ??= 0;
    }
    listener.endInstant((this.stamp ?? 0) > from);
  }

  /** `word` is a level with its code, or `b` with several; then the code follows. */
  private change(word: string, listener: ChangeListener): void {
    const { scanner, source } = this;
    const isVector = !LEVELS.has(word[0]);
    const digits = isVector ? word.slice(1) : word[0];
    const id = isVector || word.length === 1 ? scanner.word("a variable's code") : word.slice(1);
    const code = this.codes.get(id);
    if (!code) throw source.error(`no variable has the code ${quoted(id)}`);
    if (!code.isWanted) return;
    // A short value is padded with 0, unless it starts with an unknown. Padding that is there already stays.
    const padding = LEVELS.get(digits[0]) === UNKNOWN ? UNKNOWN : 0;
    const changed = padding === code.padding ? Math.max(digits.length, code.digits) : code.width;
    for (let bit = 0; bit < Math.min(changed, code.width); bit++) {
      const level = bit < digits.length ? LEVELS.get(digits[digits.length - 1 - bit]) : padding;
      if (level === undefined) throw source.error(`${quoted(digits)} is not a binary value`);
      listener.change(code.firstBit + bit, level);
    }
    code.digits = digits.length;
    code.padding = padding;
  }
}

/** The names of a variable's bits, least significant first. One with several dimensions counts as one long bus. */
function namesOf(reference: string, width: number): string[] {
  const [, bus, left, right] = /^(.+)\[(-?\d{1,9}):(-?\d{1,9})\]$/.exec(reference) ?? [];
  if (Math.abs(Number(left) - Number(right)) + 1 === width) {
    return bitNames({ name: bus, direction: 'input', range: { left: Number(left), right: Number(right) } });
  }
  if (width === 1) return [reference];
  return bitNames({ name: reference, direction: 'input', range: { left: width - 1, right: 0 } });
}
