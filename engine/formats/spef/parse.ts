import { decimalOf, Scanner } from '../../reading/scanner.ts';
import { quoted, type Source } from '../../reading/source.ts';

/** A net as the file states it. Nodes go by their text, with the name map applied. */
export interface StatedNet {
  readonly name: string;
  readonly line: number;
  readonly totalFf: number;
  readonly connections: Connection[];
  /** A coupling capacitor has two nodes, of which one is another net's. */
  readonly capacitors: { readonly nodes: readonly string[]; readonly ff: number }[];
  readonly resistors: Resistor[];
}

/** Names are without escapes. */
export interface Connection {
  readonly node: string;
  readonly line: number;
  /** Absent for a port. */
  readonly instance?: string;
  readonly pin: string;
}

export interface Resistor {
  readonly from: string;
  readonly to: string;
  readonly kohm: number;
}

const UNITS: Readonly<Record<string, ReadonlyMap<string, number>>> = {
  '*C_UNIT': new Map([
    ['FF', 1],
    ['PF', 1e3],
    ['NF', 1e6],
  ]),
  '*R_UNIT': new Map([
    ['OHM', 1e-3],
    ['KOHM', 1],
  ]),
};
const NET_KEYWORDS = ['*D_NET', '*D_PNET', '*R_NET', '*R_PNET'];
const CONNECTION_ATTRIBUTES = ['*C', '*L', '*S', '*D', '*N'];
/** In fF and in kΩ. */
const LARGEST = 1e9;
const KEYWORD = /^\*[A-Z]/;

/** The syntax of IEEE 1481. */
export class SpefParser {
  private readonly scanner: Scanner;
  private readonly source: Source;
  private readonly nameMap = new Map<string, string>();
  private readonly units = new Map<string, number>();
  private divider = '/';
  private delimiter = ':';
  private busOpen = '[';
  private busClose = ']';

  constructor(text: string, source: Source) {
    this.source = source;
    this.scanner = new Scanner(text, source, { lineComment: '//', blockComments: true, strings: true, escapes: true });
  }

  *nets(): Generator<StatedNet> {
    const { scanner } = this;
    if (!scanner.accept('*SPEF')) throw scanner.error('this is not SPEF: it does not begin with *SPEF');
    while (!scanner.isAtEnd && !NET_KEYWORDS.includes(scanner.token)) this.readHeaderItem();
    while (!scanner.isAtEnd) {
      if (!NET_KEYWORDS.includes(scanner.token)) throw scanner.unexpected('*D_NET');
      yield this.readNet();
    }
  }

  private readHeaderItem(): void {
    const { scanner, source } = this;
    const keyword = scanner.next();
    if (keyword === '*DIVIDER') this.divider = scanner.word('a divider');
    else if (keyword === '*DELIMITER') this.delimiter = scanner.word('a delimiter');
    else if (keyword === '*BUS_DELIMITER') {
      const signs = scanner.word('a bus delimiter') + (this.isAtKeyword ? '' : scanner.next());
      [this.busOpen, this.busClose = ''] = signs;
    } else if (Object.hasOwn(UNITS, keyword)) {
      const [size, name] = [scanner.number('a number'), scanner.word('a unit')];
      const unit = UNITS[keyword].get(name.toUpperCase());
      if (!unit || size <= 0) throw source.error(`${quoted(`${size} ${name}`)} is not a value of ${keyword}`);
      this.units.set(keyword, size * unit);
    } else if (keyword === '*NAME_MAP') {
      while (!this.isAtKeyword) this.nameMap.set(scanner.word('an index'), scanner.word('a name'));
    } else if (/^"PIN_CAP\s+INPUT/.test(keyword)) {
      source.note("the file says that it includes the pins' capacitances; the library's are counted as well");
    }
  }

  private readNet(): StatedNet {
    const { scanner, source } = this;
    const isReduced = scanner.next().startsWith('*R');
    const { line } = source;
    const text = this.node();
    const totalFf = this.value('*C_UNIT');
    const net: StatedNet = { name: this.plain(text), line, totalFf, connections: [], capacitors: [], resistors: [] };
    if (isReduced) {
      source.note('a reduced net counts with its total capacitance alone');
      scanner.skipThrough('*END');
      return net;
    }
    while (!scanner.accept('*END')) {
      if (scanner.accept('*CONN')) this.readConnections(net);
      else if (scanner.accept('*CAP')) this.readRows(() => this.readCapacitor(net));
      else if (scanner.accept('*RES')) {
        this.readRows(() => net.resistors.push({ from: this.node(), to: this.node(), kohm: this.value('*R_UNIT') }));
      } else if (scanner.accept('*INDUC')) {
        source.note('inductances are ignored');
        this.skipValues();
      } else if (scanner.accept('*V')) this.skipValues();
      else throw scanner.unexpected('*CONN, *CAP, *RES or *END');
    }
    return net;
  }

  private readConnections({ connections }: StatedNet): void {
    const { scanner, source } = this;
    while (['*P', '*I', ...CONNECTION_ATTRIBUTES].includes(scanner.token)) {
      const keyword = scanner.next();
      if (keyword === '*P' || keyword === '*I') {
        const node = this.node();
        const cut = keyword === '*I' ? node.lastIndexOf(this.delimiter) : -1;
        if (keyword === '*I' && cut < 0) throw source.error(`the pin ${quoted(node)} has no ${this.delimiter} in it`);
        const instance = cut < 0 ? undefined : this.plain(node.slice(0, cut));
        connections.push({ node, line: source.line, instance, pin: this.plain(node.slice(cut + 1)) });
      }
      this.skipValues();
    }
  }

  private readRows(readRow: () => void): void {
    const { scanner } = this;
    while (!this.isAtKeyword) {
      scanner.number('the number of a row');
      readRow();
      // Sensitivities to the process.
      if (scanner.accept('*SC')) while (/^\d+:/.test(scanner.token)) scanner.next();
    }
  }

  private readCapacitor({ capacitors }: StatedNet): void {
    const nodes = [this.node()];
    if (typicalOf(this.scanner.token) === undefined) nodes.push(this.node());
    capacitors.push({ nodes, ff: this.value('*C_UNIT') });
  }

  private node(): string {
    if (this.isAtKeyword) throw this.scanner.unexpected('a name');
    return this.scanner.next().replace(/(?<!\\)\*\d+/g, (index) => {
      const name = this.nameMap.get(index);
      if (name === undefined) throw this.source.error(`${quoted(index)} is not in the name map`);
      return name;
    });
  }

  private value(unitKeyword: string): number {
    const [value, unit] = [typicalOf(this.scanner.token), this.units.get(unitKeyword)];
    if (value === undefined) throw this.scanner.unexpected('a number');
    this.scanner.next();
    if (unit === undefined) throw this.source.error(`the header has no ${unitKeyword}`);
    if (value * unit > LARGEST) throw this.source.error(`no chip has a value of ${value}: is ${unitKeyword} right?`);
    if (value < 0) this.source.note('a negative value counts as 0');
    return Math.max(0, value * unit);
  }

  private plain(text: string): string {
    const signs = new Map([
      [this.divider, '/'],
      [this.busOpen, '['],
      [this.busClose, ']'],
    ]);
    if (!text.includes('\\') && [...signs].every(([own, usual]) => own === usual)) return text;
    const name = text.replace(/\\(.)|./g, (sign, escaped) => escaped ?? signs.get(sign) ?? sign);
    return this.busClose === '' ? name.replace(/\[\d+$/, '$&]') : name;
  }

  private get isAtKeyword(): boolean {
    return this.scanner.isAtEnd || KEYWORD.test(this.scanner.token);
  }

  private skipValues(): void {
    while (!this.isAtKeyword) this.scanner.next();
  }
}

/** Of `best:typical:worst`, or of one number. */
function typicalOf(text: string): number | undefined {
  const values = text.split(':').map(decimalOf);
  return (values.length === 1 || values.length === 3) && !values.includes(undefined)
    ? values[values.length >> 1]
    : undefined;
}
