import { Random } from '../../../engine/support/random.ts';

/** Strings, numbers, words and runs of blanks stay whole, so that most edits leave a file's syntax standing. */
const TOKEN = /"[^"\n]*"|\d+(?:\.\d+)?(?!\w)|[\w$]+|[ \t]+|[\s\S]/g;
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', begin: 'end' };

const NUMBERS = '0 1 2 3 -1 0.5 33 257 1e-320 1e99 1e999 2147483648 4294967296 99999999999999999999 0x10 NaN'.split(
  ' ',
);
const ODD_TOKENS = [
  ...'()[]{}"\'`\\/*#$=:;,.!-\n\r\0\xa0\xff',
  ...['', '""', '[]', '{}', '/*', '//', '\\\n', 'null', '__proto__', 'constructor', '\xe2\x80\xa8'],
];
/** Enough to overflow a stack, or to show a quadratic loop. Such inputs are slow, so they are rare. */
const MANY = 20_000;
const ODDS_AGAINST_MANY = 100;

/** A stretch of tokens. */
type Span = readonly [start: number, end: number];

/** Seeded damage to sample files, by tokens, lines and bracketed groups. Text is held a byte to a character. */
export class Mutator {
  private readonly samples: readonly (readonly string[])[];
  private readonly words: readonly string[];
  private readonly seed: number;
  private random = new Random(0);
  private tokens: string[] = [];

  constructor(samples: readonly Buffer[], seed: number) {
    this.samples = samples.map((sample) => sample.toString('latin1').match(TOKEN) ?? []);
    this.words = [...new Set(this.samples.flat().filter(isWord))];
    this.seed = seed;
  }

  /** It depends on the seed and the index alone, so any input can be made again. The first are the samples. */
  input(index: number): Buffer {
    this.random = new Random(this.seed * 2 ** 32 + index);
    this.tokens = [...this.samples[index % this.samples.length]];
    const edits = index < this.samples.length ? 0 : this.random.pick([1, 1, 1, 2, 2, 3, 6]);
    for (let edit = 0; edit < edits; edit++) this.edit();
    return Buffer.from(this.tokens.join(''), 'latin1');
  }

  private edit(): void {
    const { random } = this;
    const choice = random.below(20);
    if (choice < 4) this.replaceOne(isNumber, random.pick(NUMBERS));
    else if (choice < 9) this.replaceOne(isWord, random.pick(this.words));
    else if (choice < 11) this.replace(this.span(), []);
    else if (choice < 13) this.repeat();
    else if (choice < 14) this.nest();
    else if (choice < 17) this.transplant();
    else if (choice < 19) this.replaceOne(() => true, random.pick([random.pick(ODD_TOKENS), this.anyByte()]));
    else this.tokens = [this.tokens.join('').slice(0, -1 - random.below(4 * this.tokens.length))];
  }

  private anyByte(): string {
    return String.fromCharCode(this.random.below(256));
  }

  private replace([start, end]: Span, tokens: readonly string[]): void {
    this.tokens = this.tokens.slice(0, start).concat(tokens, this.tokens.slice(end));
  }

  private replaceOne(fits: (token: string) => boolean, token: string): void {
    const places = [...this.tokens.keys()].filter((at) => fits(this.tokens[at]));
    if (places.length > 0) this.tokens[this.random.pick(places)] = token;
  }

  private repeat(): void {
    const span = this.span();
    this.replace(span, [this.repeated(this.tokens.slice(...span), this.times())]);
  }

  /** Puts a group inside itself, with the tokens that lead up to it. */
  private nest(): void {
    const { tokens } = this;
    const [start, end] = groupIn(tokens, this.random.below(tokens.length));
    const from = Math.max(0, start - this.random.below(5));
    const times = this.times();
    this.replace([end, end], [this.repeated(tokens.slice(end - 1, end), times)]);
    this.replace([from, from], [this.repeated(tokens.slice(from, start + 1), times)]);
  }

  /** Puts a piece of any sample in place of a piece of this one, or before it. */
  private transplant(): void {
    const { random } = this;
    const [donor, spanIn] = [random.pick(this.samples), random.pick([lineIn, groupIn])];
    const [start, end] = spanIn(this.tokens, random.below(this.tokens.length));
    this.replace([start, random.pick([start, end])], donor.slice(...spanIn(donor, random.below(donor.length))));
  }

  private span(): Span {
    const { random, tokens } = this;
    const at = random.below(tokens.length);
    return random.below(3) === 0 ? [at, at + 1 + random.below(4)] : random.pick([lineIn, groupIn])(tokens, at);
  }

  private times(): number {
    return this.random.below(ODDS_AGAINST_MANY) === 0 ? MANY : 2;
  }

  private repeated(tokens: readonly string[], times: number): string {
    const text = tokens.join('');
    return text.repeat(text.length > 100 ? 2 : times);
  }
}

function isNumber(token: string): boolean {
  return /^\d/.test(token);
}

function isWord(token: string): boolean {
  return /^[\w$"]/.test(token);
}

function lineIn(tokens: readonly string[], at: number): Span {
  return [tokens.lastIndexOf('\n', Math.max(0, at - 1)) + 1, tokens.indexOf('\n', at) + 1 || tokens.length];
}

/** The next bracketed group; in a file that has none, the line. */
function groupIn(tokens: readonly string[], at: number): Span {
  const start = tokens.findIndex((token, index) => index >= at && Object.hasOwn(CLOSERS, token));
  for (let end = start, depth = 0; start >= 0 && end < tokens.length; end++) {
    if (tokens[end] === tokens[start]) depth++;
    else if (tokens[end] === CLOSERS[tokens[start]] && --depth === 0) return [start, end + 1];
  }
  return lineIn(tokens, at);
}
