import { deflateSync } from 'node:zlib';
import { boxAround, cornersOf } from '../../design/boxes.ts';
import { modelsBelow } from '../../design/hierarchy.ts';
import { cellsBelow, type KdNode } from '../../design/kd-tree.ts';
import type { Master } from '../../design/model.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Placement } from '../../design/placement.ts';
import { pinCountOf } from '../../design/region.ts';
import type { Wire } from '../../design/wire.ts';
import { range } from '../../support/arrays.ts';
import {
  type CellRecord,
  HEAD_BYTES,
  type Link,
  type MasterRecord,
  type ModelRecord,
  type NetRecord,
  type Page,
  type PageLink,
  SIGNATURE,
  VERSION,
  type WireRecord,
} from './records.ts';

/** A subtree of no more cells than this is one page. */
const PAGE_CELLS = 128;

/** All of a design but its library: hierarchy, word-level cells, attributes, places and wires. */
export function writeSavedDesign(circuit: Model): Buffer {
  const top = circuit.hierarchy ?? circuit;
  const models = [...new Set([...(top.dontCare ? modelsBelow(top.dontCare) : []), ...modelsBelow(top)])];
  const indices = new Map(models.map((model, index) => [model, index]));
  const blocks = new Blocks();
  const contents = blocks.add(models.map((model) => new ModelWriter(model, blocks, indices).write()));
  const head = Buffer.alloc(HEAD_BYTES);
  SIGNATURE.copy(head);
  for (const [k, value] of [VERSION, contents.offset, contents.length].entries()) {
    head.writeUInt32LE(value, SIGNATURE.length + 4 * k);
  }
  return Buffer.concat([head, ...blocks.written]);
}

class Blocks {
  readonly written: Buffer[] = [];
  private end = HEAD_BYTES;

  add(content: unknown): Link {
    const bytes = deflateSync(JSON.stringify(content));
    this.written.push(bytes);
    this.end += bytes.length;
    return { offset: this.end - bytes.length, length: bytes.length };
  }
}

class ModelWriter {
  private readonly model: Model;
  private readonly blocks: Blocks;
  private readonly modelIndices: ReadonlyMap<Model, number>;
  private readonly pinCounts: number[];
  /** By their JSON, since equal masters need not be one object. */
  private readonly masterIndices = new Map<string, number>();

  constructor(model: Model, blocks: Blocks, modelIndices: ReadonlyMap<Model, number>) {
    this.model = model;
    this.blocks = blocks;
    this.modelIndices = modelIndices;
    this.pinCounts = range(model.netCount).map((net) => pinCountOf(model, net));
  }

  write(): ModelRecord {
    const { model } = this;
    const { entity, placement, dontCare } = model;
    const tree = placement && this.writeSubtree(placement.root, placement);
    const loose = model.cells().filter((cell) => !placement?.isPlaced(cell));
    const driverless = range(model.netCount).filter((net) => model.driverCell(net) === NONE && this.pinCounts[net] > 0);
    const unplaced = this.blocks.add({ ...this.pageOf(loose, [], driverless), buses: model.buses });
    return {
      name: entity.name,
      ports: entity.ports,
      file: model.file,
      attributes: model.attributes,
      cellCount: model.cellCount,
      netCount: model.netCount,
      outputs: [...model.outputs],
      masters: [...this.masterIndices.keys()].map((json) => JSON.parse(json)),
      dontCare: dontCare && this.modelIndices.get(dontCare),
      floor: placement?.floor,
      unplaced,
      tree,
    };
  }

  private writeSubtree(node: KdNode, placement: Placement): PageLink | undefined {
    const all = cellsBelow(node);
    const cut = all.length > PAGE_CELLS ? node.cut : undefined;
    const below = cut ? [cut.low, cut.high].flatMap((side) => this.writeSubtree(side, placement) ?? []) : [];
    const cells = (cut ? node.cells : all).filter((cell) => this.model.hasCell(cell)).sort((a, b) => a - b);
    const boxes = [...cells.map((cell) => placement.boxOf(cell)), ...below.map(({ box }) => box)];
    return boxes.length > 0
      ? { ...this.blocks.add(this.pageOf(cells, below)), box: boxAround(boxes.flatMap(cornersOf)) }
      : undefined;
  }

  /** The page owns the nets that its cells drive, and `driverless`. */
  private pageOf(cells: readonly number[], below: readonly PageLink[], driverless: readonly number[] = []): Page {
    const { model } = this;
    const own = new Set([
      ...driverless,
      ...cells.flatMap((cell) => [...model.netsOf(cell).subarray(model.inputCount(cell))]),
    ]);
    const touched = new Set([...own, ...cells.flatMap((cell) => [...model.netsOf(cell)])]);
    touched.delete(NONE);
    const nets = [...touched].map((net): NetRecord => {
      const wire = own.has(net) ? model.wire(net) : undefined;
      return {
        id: net,
        pins: this.pinCounts[net],
        name: model.netName(net),
        attributes: model.netAttributes.of(net),
        wire: wire && wireRecordOf(wire),
        isWidelySpaced: model.placement?.widelySpaced.has(net) || undefined,
      };
    });
    return { cells: cells.map((cell) => this.cellRecordOf(cell)), nets, below };
  }

  private cellRecordOf(cell: number): CellRecord {
    const { model, masterIndices } = this;
    const placement = model.placement?.isPlaced(cell) ? model.placement : undefined;
    const json = JSON.stringify(this.masterRecordOf(model.master(cell)));
    if (!masterIndices.has(json)) masterIndices.set(json, masterIndices.size);
    return {
      id: cell,
      master: masterIndices.get(json) as number,
      nets: [...model.netsOf(cell)],
      name: model.cellName(cell),
      line: model.cellLine(cell),
      box: placement?.boxOf(cell),
      orientation: placement?.orientationOf(cell),
      attributes: model.cellAttributes.of(cell),
    };
  }

  private masterRecordOf(master: Master): MasterRecord {
    if (master.kind === 'model') return { kind: 'model', model: this.modelIndices.get(master.model) as number };
    if (master.kind === 'cover') {
      return { ...master, cubes: master.cubes.subarray(0, master.cubeCount * master.inputCount).join('') };
    }
    if (master.kind !== 'library') return master;
    const { name, inputs, outputs } = master.cell;
    return { kind: 'library', name, pins: [...inputs, ...outputs].map((pin) => pin.name) };
  }
}

function wireRecordOf({ parents, resistancesKohm, capacitancesFf, taps, pointsUm }: Wire): WireRecord {
  return {
    parents: [...parents],
    resistancesKohm: [...resistancesKohm],
    capacitancesFf: [...capacitancesFf],
    taps,
    pointsUm: pointsUm && [...pointsUm],
  };
}
