import { flatten } from '../../design/flatten.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { constantOf, roleOf } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Cover, Gate, Register } from '../../design/primitives.ts';
import { InputError } from '../../support/errors.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { isUsed } from '../verilog/names.ts';
import { CUBE_CHARACTERS, LATCH_TYPES } from './read.ts';

const NAMES_ON_A_LINE = 10;

interface PortNames {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** One flat model: covers and gates as `.names`, library cells as `.gate`, don't-cares as `.exdc`. */
export function writeBlif(hierarchy: Model): string {
  const model = flatten(hierarchy);
  const ports = portNames(model);
  const parts = [`.model ${writable(model.entity.name)}`, new NetworkWriter(model, ports).write()];
  if (model.dontCare) parts.push('.exdc', new NetworkWriter(flatten(model.dontCare), ports).write());
  return `${parts.join('\n')}\n.end\n`;
}

function writable(name: string): string {
  return name.replace(/[\s#=]|\\$/g, '_').replace(/^NIL$|^$/, '$&_');
}

/** In BLIF a name is a net, so two ports may share a name only if they share the net. */
function portNames(model: Model): PortNames {
  const unique = new UniqueNames();
  const netsByName = new Map<string, number>();
  const nameOf = (given: string, net: number): string => {
    if (netsByName.get(given) === net) return given;
    const name = unique.claim(writable(given));
    netsByName.set(name, net);
    return name;
  };
  return {
    inputs: model.entity.inputNames.map(nameOf),
    outputs: model.entity.outputNames.map((name, bit) => nameOf(name, model.outputs[bit])),
  };
}

class NetworkWriter {
  private readonly model: Model;
  private readonly ports: PortNames;
  private readonly unique = new UniqueNames();
  private readonly names: (string | undefined)[];
  private readonly lines: string[] = [];

  constructor(model: Model, ports: PortNames) {
    this.model = model;
    this.ports = ports;
    this.names = Array.from({ length: model.netCount }, (_, net) => ports.inputs[net]);
    for (const name of ports.inputs) this.unique.reserve(name);
    for (const [bit, name] of ports.outputs.entries()) {
      if (this.unique.reserve(name) && model.outputs[bit] !== NONE) this.names[model.outputs[bit]] ??= name;
    }
    for (let net = 0; net < model.netCount; net++) {
      const given = model.netName(net);
      if (given && isUsed(model, net)) this.names[net] ??= this.unique.claim(writable(given));
    }
  }

  write(): string {
    const { model, ports, lines } = this;
    this.list('.inputs', ports.inputs);
    this.list('.outputs', ports.outputs);
    const defined = new Set(ports.inputs);
    for (const cell of model.cells()) this.writeCell(cell);
    for (const [bit, net] of model.outputs.entries()) {
      const name = ports.outputs[bit];
      if (net === NONE || defined.has(name) || this.nameOf(net) === name) continue;
      defined.add(name);
      lines.push(`.names ${this.nameOf(net)} ${name}`, '1 1');
    }
    return lines.join('\n');
  }

  private nameOf(net: number): string {
    if (net === NONE) return '';
    this.names[net] ??= this.unique.claim(`n${net}`);
    return this.names[net];
  }

  private list(keyword: string, names: readonly string[]): void {
    const parts = names.map((name, k) => (k > 0 && k % NAMES_ON_A_LINE === 0 ? `\\\n  ${name}` : name));
    if (names.length > 0) this.lines.push(`${keyword} ${parts.join(' ')}`);
  }

  private writeCell(cell: number): void {
    const { model } = this;
    const master = model.master(cell);
    const nets = Array.from(model.netsOf(cell), (net) => this.nameOf(net));
    const lack =
      master.kind === 'register' && master.asynchronous ? 'asynchronous clear or preset' : 'three-state driver';
    if (master.kind === 'register' ? master.asynchronous : roleOf(master) === 'three-state') {
      throw new InputError(`BLIF has no ${lack}, which ${nets.at(-1)} needs; write Verilog`, model.locationOf(cell));
    }
    if (master.kind === 'library') this.writeInstance(master.cell, nets, model.cellName(cell));
    else if (master.kind === 'model' || master.kind === 'word') throw new Error('only gates can be written');
    else if (model.outputNet(cell) === NONE) return;
    else if (master.kind === 'register') this.writeLatch(master, nets);
    else if (master.inputCount === 0) this.writeConstant(constantOf(master) === true, nets[0]);
    else if (master.kind === 'cover') this.writeCover(master, nets);
    else this.writeGate(master, nets);
  }

  private writeInstance(cell: LibraryCell, nets: readonly string[], name: string | undefined): void {
    const pins = [...cell.inputs, ...cell.outputs].flatMap((pin, k) => (nets[k] ? [`${pin.name}=${nets[k]}`] : []));
    this.lines.push(['.gate', cell.name, ...pins].join(' '));
    if (name) this.lines.push(`.cname ${writable(name)}`);
  }

  private writeLatch({ trigger, initial }: Register, [data, clock, state]: readonly string[]): void {
    const control = clock || trigger !== 'rising' ? ` ${LATCH_TYPES[trigger]} ${clock || 'NIL'}` : '';
    this.lines.push(`.latch ${data} ${state}${control} ${initial}`);
  }

  private writeConstant(value: boolean, net: string): void {
    this.lines.push(value ? `.names ${net}\n1` : `.names ${net}`);
  }

  private writeCover({ inputCount, cubeCount, cubes, inverted }: Cover, nets: readonly string[]): void {
    if (cubeCount === 0) {
      this.writeConstant(inverted, nets[inputCount]);
      return;
    }
    this.list('.names', nets);
    for (let cube = 0; cube < cubeCount; cube++) {
      const entries = cubes.subarray(cube * inputCount, (cube + 1) * inputCount);
      const row = Array.from(entries, (entry) => CUBE_CHARACTERS[entry]).join('');
      this.lines.push(`${row} ${inverted ? 0 : 1}`);
    }
  }

  private writeGate({ kind, inputCount, inverted }: Gate, nets: readonly string[]): void {
    if (kind !== 'xor' || inputCount === 1) {
      const isAnd = kind !== 'or';
      this.list('.names', nets);
      this.lines.push(`${(isAnd ? '1' : '0').repeat(inputCount)} ${isAnd !== inverted ? 1 : 0}`);
      return;
    }
    // The cover of a wide XOR doubles with each input, so it is written as a tree.
    const operands = nets.slice(0, -1);
    for (let gate = 0; gate < inputCount - 1; gate++) {
      const isLast = gate === inputCount - 2;
      const output = isLast ? nets[inputCount] : this.unique.claim(`${nets[inputCount]}_xor`);
      const rows = isLast && inverted ? '00 1\n11 1' : '01 1\n10 1';
      this.lines.push(`.names ${operands[2 * gate]} ${operands[2 * gate + 1]} ${output}`, rows);
      operands.push(output);
    }
  }
}
