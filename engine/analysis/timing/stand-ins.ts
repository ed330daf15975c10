import type {
  CellLibrary,
  Expression,
  InputPin,
  LibraryCell,
  OutputPin,
  Table,
  TimingArc,
} from '../../design/library-cell.ts';
import { inputCountOf, type Master } from '../../design/model.ts';
import { ABSENT, type Cover, type Gate, NEGATIVE, POSITIVE, type Register } from '../../design/primitives.ts';
import { Catalog } from '../../library/catalog.ts';
import { lookUp } from '../../library/table.ts';
import { FLAT_AXIS, linearTable, tabulate } from '../../library/table-algebra.ts';
import { activeEdge, FOLLOWS, launchedBy, NON_UNATE, OPPOSES, pairsOf } from '../../library/unateness.ts';
import { range } from '../../support/arrays.ts';
import { mean } from '../../support/statistics.ts';
import { type Dependence, levelsFor } from './dependence.ts';
import { wordDependences } from './word-dependences.ts';

/** One stage is an inverter that drives this many of its like, and so is each level of a buffer tree. */
const STAGE_FANOUT = 4;
const LONGEST_TREE = 12;
const LAUNCH_STAGES = 3;
const SETUP_STAGES = 1;
/** A larger cover is not given a function, so no constant passes through it. */
const MAX_COVER_ENTRIES = 1024;

/**
 * Plausible cells for primitives, so that a circuit can be timed before it is mapped. A cell takes as many stages of
 * the library's inverter as a good circuit for it has levels, and its load adds those of a buffer tree.
 */
export class StandIns {
  private readonly unitFf: number;
  private readonly stageNs: number;
  private readonly slewNs: Table;
  private readonly cells = new Map<Master | string, LibraryCell>();
  private readonly delaysNs = new Map<number, Table>();

  constructor(library: CellLibrary) {
    const [{ inputs, outputs }] = Catalog.of(library).inverter.cells;
    const typical = (table: 'delayNs' | 'slewNs', slewNs: number): number =>
      mean(outputs[0].arcs.map((arc) => lookUp(arc[table], slewNs, STAGE_FANOUT * inputs[0].capacitanceFf)));
    this.unitFf = inputs[0].capacitanceFf;
    this.stageNs = typical('delayNs', typical('slewNs', 0));
    this.slewNs = linearTable(typical('slewNs', 0));
  }

  of(master: Master): LibraryCell {
    let cell = this.cells.get(master);
    if (!cell) {
      // Readers make a master for each cell, and most are alike.
      const key = keyOf(master) ?? master;
      cell = this.cells.get(key) ?? (master.kind === 'register' ? this.register(master) : this.logic(master));
      this.cells.set(key, cell).set(master, cell);
    }
    return cell;
  }

  private logic(master: Master): LibraryCell {
    const outputs = dependencesOf(master).map(({ stages, inputs, logic }, output) => {
      const edges = inputs.flatMap(([input, sense]) => pairsOf(sense).map((pair) => ({ input, ...pair })));
      return { ...this.output(`Y${output}`, stages, edges), logic };
    });
    const inputs = range(inputCountOf(master)).map((input) => this.input(`A${input}`));
    return { name: master.kind, area: 0, leakageUw: 0, dontUse: true, inputs, outputs };
  }

  private register(master: Register): LibraryCell {
    const { trigger } = master;
    const setupNs = linearTable(SETUP_STAGES * this.stageNs);
    const [data, ...others] = ['D', 'CLK', 'CLR', 'PRE'].slice(0, inputCountOf(master)).map((name) => this.input(name));
    const launches = launchedBy(activeEdge(trigger)).map((pair) => ({ input: 1, ...pair }));
    return {
      name: master.kind,
      area: 0,
      leakageUw: 0,
      dontUse: true,
      inputs: [{ ...data, setupNs: [setupNs, setupNs] }, ...others],
      outputs: [this.output('Q', LAUNCH_STAGES, launches)],
      storage: { trigger, clockInput: 1, nextState: variable(0) },
    };
  }

  private input(name: string): InputPin {
    const { unitFf } = this;
    return { name, capacitanceFf: unitFf, edgeCapacitanceFf: [unitFf, unitFf], maxSlewNs: Infinity };
  }

  private output(name: string, stages: number, edges: readonly Omit<TimingArc, 'delayNs' | 'slewNs'>[]): OutputPin {
    const delayNs = this.delaysNs.get(stages) ?? this.delayOf(stages);
    this.delaysNs.set(stages, delayNs);
    const arcs = edges.map((arc) => ({ ...arc, delayNs, slewNs: this.slewNs }));
    return { name, arcs, energyFj: [], maxLoadFf: Infinity, maxSlewNs: Infinity };
  }

  private delayOf(stages: number): Table {
    const stageFf = STAGE_FANOUT * (this.unitFf || 1);
    const loadsFf = Float64Array.of(0, ...range(LONGEST_TREE).map((level) => stageFf * STAGE_FANOUT ** level));
    const treeStages = (loadFf: number): number => Math.log(Math.max(1, loadFf / stageFf)) / Math.log(STAGE_FANOUT);
    return tabulate(FLAT_AXIS, loadsFf, (_, loadFf) => this.stageNs * (stages + treeStages(loadFf)));
  }
}

const variable = (index: number): Expression => ({ op: 'variable', index });
const negated = (operand: Expression, isNegated: boolean): Expression => (isNegated ? { op: 'not', operand } : operand);

function keyOf(master: Master): string | undefined {
  if (master.kind === 'cover') {
    const isSmall = master.cubes.length <= MAX_COVER_ENTRIES;
    return isSmall ? `${master.inputCount} ${master.inverted} ${master.cubes.join('')}` : undefined;
  }
  return master.kind === 'model' ? undefined : JSON.stringify(master);
}

function dependencesOf(master: Master): Dependence[] {
  if (master.kind === 'word') return wordDependences(master);
  if (master.kind === 'cover') return [coverDependence(master)];
  if (master.kind === 'and' || master.kind === 'or' || master.kind === 'xor') return [gateDependence(master)];
  throw new Error('only a flat model can be timed');
}

function gateDependence({ kind, inputCount, inverted }: Gate): Dependence {
  const isParity = kind === 'xor' && inputCount > 1;
  const sense = isParity ? NON_UNATE : inverted ? OPPOSES : FOLLOWS;
  return {
    stages: levelsFor(inputCount) * (isParity ? 2 : 1),
    inputs: range(inputCount).map((input) => [input, sense]),
    logic: negated({ op: kind, operands: range(inputCount).map(variable) }, inverted),
  };
}

function coverDependence({ inputCount, cubeCount, cubes, inverted }: Cover): Dependence {
  const senses = new Uint8Array(inputCount);
  for (const [at, entry] of cubes.entries()) {
    if (entry !== ABSENT) senses[at % inputCount] |= (entry === POSITIVE) !== inverted ? FOLLOWS : OPPOSES;
  }
  const productOf = (cube: number): Expression => ({
    op: 'and',
    operands: range(inputCount).flatMap((input) => {
      const entry = cubes[cube * inputCount + input];
      return entry === ABSENT ? [] : [negated(variable(input), entry === NEGATIVE)];
    }),
  });
  const isSmall = cubes.length <= MAX_COVER_ENTRIES;
  return {
    stages: levelsFor(inputCount) + levelsFor(cubeCount),
    inputs: [...senses.entries()],
    logic: isSmall ? negated({ op: 'or', operands: range(cubeCount).map(productOf) }, inverted) : undefined,
  };
}
