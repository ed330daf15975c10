import type { Trigger } from '../../design/library-cell.ts';
import { constantOf } from '../../design/master.ts';
import { NONE } from '../../design/model.ts';
import { type Cover, type InitialValue, ONE, POSITIVE, ZERO } from '../../design/primitives.ts';
import { Draft } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { addYosysLut } from '../../reading/lookup-table.ts';
import { quoted, type Source } from '../../reading/source.ts';

/** The characters of a cube, at the values of NEGATIVE, POSITIVE and ABSENT. */
export const CUBE_CHARACTERS = '01-';

export const LATCH_TYPES: Readonly<Record<Trigger, string>> = { rising: 're', falling: 'fe', high: 'ah', low: 'al' };

/** Constraints and annotations, none of which changes the function. */
const SKIPPED =
  /^\.((default_)?(input_arrival|output_required|input_drive|output_load|max_input_load)|area|delay|wire_load_slope|wire|cycle|clock_event|and_gate_delay|latch_order|code|attr|attrib|param)$/;

/** Small covers recur, so cells share them. */
const LONGEST_SHARED_COVER = 64;

/** A cell whose statement may go on: `.names` has rows, and Yosys's `.cname` follows what it names. */
type Pending = (name: string | undefined) => void;

interface Table {
  readonly nets: readonly number[];
  readonly rows: string[];
}

/** Berkeley Logic Interchange Format, with the additions of ABC and Yosys. */
export function readBlif(text: string, source: Source): DraftDesign {
  return new BlifReader(source, /^[ \t]*\.(gate|subckt)\s/m.test(text)).read(text);
}

class BlifReader {
  private readonly source: Source;
  /** Among instances, a buffer's cover only names a net twice, and must not count as a cell. */
  private readonly isNetlist: boolean;
  private readonly modules = new Map<string, Draft>();
  private readonly covers = new Map<string, Cover>();
  private model: Draft | undefined;
  private exdc: Draft | undefined;
  private clocks: string[] = [];
  private hasLatches = false;
  /** SIS writes a state machine's table beside its logic. */
  private stateTable: { readonly line: number; isOpen: boolean } | undefined;
  private table: Table | undefined;
  private pending: Pending | undefined;
  /** Of the pending cell, from `.param LUT`. */
  private lutDigits: string | undefined;

  constructor(source: Source, isNetlist: boolean) {
    this.source = source;
    this.isNetlist = isNetlist;
  }

  read(text: string): DraftDesign {
    const { source } = this;
    for (const statement of source.statements(text)) {
      if (this.stateTable?.isOpen) this.stateTable.isOpen = statement !== '.end_kiss';
      else if (statement[0] === '.') this.readDirective(statement.split(/\s+/));
      else this.readRow(statement);
    }
    source.mayBeCutOff = this.model !== undefined;
    this.endModel();
    const top = this.topModel();
    if (source.mayBeCutOff && top.outputs.length + top.cellCount + top.instances.length === 0) {
      throw source.error('the file is cut off: it has no outputs, no logic and no .end');
    }
    if (source.mayBeCutOff) source.note('there is no .end; check that the file is whole');
    return { top, modules: this.modules };
  }

  /** The first model, unless it is a part of another: then the first that is not. */
  private topModel(): Draft {
    const models = [...this.modules.values()];
    if (models.length === 0) throw this.source.error('the file holds no model with logic in it');
    const used = new Set(models.flatMap(({ instances }) => instances.map(({ type }) => type)));
    const top = models.find(({ name }) => !used.has(name)) ?? models[0];
    if (top !== models[0]) this.source.note(`${top.name} is the circuit, since ${models[0].name} is a part`, top.line);
    return top;
  }

  /** Where statements go. A file may leave out `.model`, but only for its first. */
  private get draft(): Draft {
    if (!this.model && this.modules.size > 0) throw this.source.error('expected .model after .end');
    return this.exdc ?? this.model ?? this.beginModel(this.source.stem);
  }

  private readDirective([keyword, ...words]: string[]): void {
    if (keyword === '.param' && words[0] === 'LUT') this.lutDigits = words[1];
    if (SKIPPED.test(keyword)) return;
    this.finishCell(keyword === '.cname' ? words[0] : undefined);
    switch (keyword) {
      case '.names':
        this.beginTable(words);
        break;
      case '.gate':
      case '.subckt':
        this.readInstance(words);
        break;
      case '.latch':
        this.readLatch(words);
        break;
      case '.inputs':
      case '.input':
        if (!this.exdc) for (const name of words) this.draft.addInput(name);
        break;
      case '.outputs':
      case '.output':
        if (!this.exdc) for (const name of words) this.draft.addOutput(name);
        break;
      case '.clock':
        for (const name of words) this.clocks.push(name);
        break;
      case '.conn':
      case '.barbuf':
        if (words.length !== 2) throw this.source.error(`${keyword} takes two nets`);
        this.draft.join(this.draft.net(words[1]), this.draft.net(words[0]));
        break;
      case '.model':
        this.endModel();
        this.beginModel(words[0] ?? this.source.stem);
        break;
      case '.exdc':
        if (this.exdc) throw this.source.error('a model has one .exdc at most');
        this.exdc = new Draft(this.source, this.draft.name);
        break;
      case '.end':
        this.endModel();
        break;
      case '.blackbox':
        // Its instances must come from the library.
        this.modules.delete(this.draft.name);
        break;
      case '.start_kiss':
        this.stateTable = { line: this.source.line, isOpen: true };
        break;
      case '.cname':
        break;
      default:
        throw this.source.error(`${quoted(keyword)} is not a BLIF directive that can be read`);
    }
  }

  private beginModel(name: string): Draft {
    if (this.modules.has(name)) throw this.source.error(`model ${name} is defined twice`);
    this.model = new Draft(this.source, name);
    this.modules.set(name, this.model);
    return this.model;
  }

  private endModel(): void {
    this.finishCell(undefined);
    const { model, exdc } = this;
    if (!model) return;
    if (this.stateTable && model.cellCount + model.instances.length === 0) {
      throw this.source.error('this model has a state table, but no logic', this.stateTable.line);
    }
    for (const clock of this.clocks) {
      const net = model.net(clock);
      if (!model.isInput(net) && !model.isDriven(net)) model.addInput(clock);
    }
    if (exdc && this.hasLatches) this.source.note('.exdc is not used in a model with latches', exdc.line);
    else if (exdc) model.dontCare = withPortsOf(model, exdc);
    this.model = undefined;
    this.exdc = undefined;
    this.stateTable = undefined;
    this.clocks = [];
    this.hasLatches = false;
  }

  private finishCell(name: string | undefined): void {
    this.pending?.(name);
    this.pending = undefined;
    this.table = undefined;
    this.lutDigits = undefined;
  }

  private beginTable(names: readonly string[]): void {
    const { draft } = this;
    const { line } = this.source;
    if (names.length === 0) throw this.source.error('.names needs an output');
    const nets = names.map((name) => draft.net(name));
    const rows: string[] = [];
    this.table = { nets, rows };
    this.pending = (name) => {
      const cover = this.coverOf(nets.length - 1, rows.join(''));
      if (!this.isNetlist) draft.addCell(cover, nets, name, line);
      else if (isBuffer(cover)) draft.join(nets[1], nets[0], line);
      else if (cover.inputCount === 0) draft.addCell(constantOf(cover) ? ONE : ZERO, nets, name, line);
      else draft.addCell(cover, nets, name, line);
    };
  }

  private readRow(statement: string): void {
    const { source, table } = this;
    if (!table) throw source.error(`expected a BLIF directive, found ${quoted(statement)}`);
    const row = statement.replace(/\s+/g, '');
    if (row.length !== table.nets.length || !/^[01-]*[01]$/.test(row)) {
      const expected = `${table.nets.length - 1} of 0, 1 or -, then 0 or 1`;
      throw source.error(`the row ${quoted(statement)} is wrong or cut off: expected ${expected}`);
    }
    if (table.rows.length > 0 && row.at(-1) !== table.rows[0].at(-1)) {
      throw source.error('a cover cannot mix rows for 1 with rows for 0');
    }
    table.rows.push(row);
  }

  private coverOf(inputCount: number, rows: string): Cover {
    const key = rows.length <= LONGEST_SHARED_COVER ? `${inputCount} ${rows}` : undefined;
    const known = key && this.covers.get(key);
    if (known) return known;
    const cubeCount = rows.length / (inputCount + 1);
    const cubes = new Uint8Array(cubeCount * inputCount);
    for (let entry = 0; entry < cubes.length; entry++) {
      cubes[entry] = CUBE_CHARACTERS.indexOf(rows[entry + Math.floor(entry / inputCount)]);
    }
    const cover: Cover = { kind: 'cover', inputCount, cubeCount, cubes, inverted: rows.endsWith('0') };
    if (key) this.covers.set(key, cover);
    return cover;
  }

  private readLatch(words: readonly string[]): void {
    const { draft, source } = this;
    const { line } = source;
    if (words.length < 2 || words.length > 5) throw source.error('expected .latch INPUT OUTPUT [TYPE CLOCK] [INITIAL]');
    const [type, clock] = words.length >= 4 ? words.slice(2) : ['re', 'NIL'];
    const trigger = (Object.keys(LATCH_TYPES) as Trigger[]).find((known) => LATCH_TYPES[known] === type);
    if (!trigger) throw source.error(`a latch's type must be re, fe, ah or al, not ${quoted(type)}`);
    const value = words.length % 2 === 1 ? words[words.length - 1] : '3';
    if (!/^[0-3]$/.test(value)) throw source.error(`a latch's initial value must be 0 to 3, not ${quoted(value)}`);
    const initial = Number(value) as InitialValue;
    const nets = [draft.net(words[0]), clock === 'NIL' ? NONE : draft.net(clock), draft.net(words[1])];
    this.hasLatches = true;
    this.pending = (name) => draft.addCell({ kind: 'register', trigger, initial }, nets, name, line);
  }

  private readInstance([type, ...pairs]: readonly string[]): void {
    const { draft, source } = this;
    const { line } = source;
    if (type === undefined) throw source.error('expected the name of a model or cell');
    const ports: string[] = [];
    const connections = pairs.map((pair) => {
      const equals = pair.indexOf('=');
      if (equals < 1) throw source.error(`expected PIN=NET, found ${quoted(pair)}`);
      ports.push(pair.slice(0, equals));
      return equals + 1 < pair.length ? [draft.net(pair.slice(equals + 1))] : [];
    });
    const netOn = (port: string): number | undefined => connections[ports.indexOf(port)]?.[0];
    this.pending = (name) => {
      if (type !== '$lut') return draft.addInstance({ type, name, line, ports, connections });
      const inputs = ports
        .filter((port) => port !== 'Y')
        .map((_, bit) => netOn(`A[${bit}]`) ?? netOn('A') ?? draft.addNet(`${name ?? type}/A[${bit}]`));
      addYosysLut(draft, this.lutDigits, { inputs, output: netOn('Y'), name, line });
    };
  }
}

function isBuffer({ inputCount, cubeCount, cubes, inverted }: Cover): boolean {
  return inputCount === 1 && cubeCount === 1 && cubes[0] === POSITIVE && !inverted;
}

/** An `.exdc` network goes by the model's port names. An output that it leaves out has no don't-cares. */
function withPortsOf(model: Draft, exdc: Draft): Draft {
  if (exdc.instances.length > 0) throw exdc.error('.exdc may hold only .names', exdc.instances[0].line);
  for (const { name, direction } of model.ports) {
    if (direction === 'input') exdc.addInput(name);
    else exdc.addOutput(name, exdc.isDriven(exdc.net(name)) ? exdc.net(name) : exdc.constant(false));
  }
  return exdc;
}
