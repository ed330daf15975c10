import type { DriveArc } from '../../analysis/timing/drives.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { Derates, Exception, NetRules, SdcObjectRef } from '../../design/constraints.ts';
import type { Edge, WireLoad } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Interpreter } from '../tcl/interpreter.ts';
import { Finder } from './finder.ts';
import { Objects, type SdcObject } from './objects.ts';

/** For a setup check, a launch takes the late value and a capture the early one; for a hold check, the reverse. */
export type Side = 'launch' | 'capture';

/** A value of a clock on each side, by the clock's edge. */
export type Sided = Record<Side, [number | undefined, number | undefined]>;

export const noSides = (): Sided => ({ launch: [undefined, undefined], capture: [undefined, undefined] });

/** What may be set on a clock, or on a pin or port that it passes. */
export interface ClockValues {
  readonly sourceNs: Sided;
  readonly networkNs: Sided;
  uncertaintyNs?: number;
}

export interface ClockDraft extends ClockValues {
  readonly name: string;
  readonly periodNs: number;
  readonly edgesNs: readonly [number, number];
  readonly slewsNs: Sided;
  /** None for a virtual clock. */
  sources: readonly SdcObject[];
}

export interface PortDelay {
  readonly clock: number;
  readonly edge: Edge;
  readonly delaysNs: [number, number];
  includesSource: boolean;
  includesNetwork: boolean;
}

export interface PortDraft {
  delays: PortDelay[];
  /** By edge. Ports that are driven alike share the arrays. */
  readonly drives: [readonly DriveArc[] | undefined, readonly DriveArc[] | undefined];
  pinFf?: [number, number];
  wireFf?: [number, number];
}

/** What the commands of an SDC file have said so far. Later ones may change or undo what earlier ones set. */
export class Draft {
  readonly conditions: Conditions;
  readonly objects: Objects;
  readonly finder: Finder;
  readonly tcl: Interpreter;
  readonly units: { ns: number; ff: number; kohm: number };
  readonly clocks: ClockDraft[] = [];
  /** By a pin's or port's handle, and then by clock; NONE is for every clock. */
  readonly passages = new Map<string, Map<number, ClockValues>>();
  readonly pairUncertaintiesNs = new Map<string, number>();
  readonly clockGroups: number[][][] = [];
  readonly ports = new Map<number, PortDraft>();
  /** By kind and paths, so that a later one for the same paths takes the earlier one's place. */
  readonly exceptions = new Map<string, Exception>();
  readonly constants: { ref: SdcObjectRef; value: boolean }[] = [];
  readonly disabledArcs = new Map<string, { from?: string; to?: string }[]>();
  /** By the handle of the design, a cell or a library cell. */
  readonly derates = new Map<string, Derates>();
  /** By the handle of the design, a port, a pin or a net. */
  readonly rules = new Map<string, NetRules>();
  readonly wireLoadsFf = new Map<string, number>();
  readonly anchoredCells = new Set<string>();
  readonly dontTouch = new Set<number>();
  readonly dontUse = new Map<string, boolean>();
  wireLoad: WireLoad | undefined;
  /** The file is being read for hold checks. */
  readonly isHold: boolean;
  readonly dropped: string[] = [];
  /** Whether a pattern has matched nothing since the last command that constrains. */
  hasMissed = false;

  constructor(model: Model, conditions: Conditions, tcl: Interpreter, isHold: boolean) {
    this.isHold = isHold;
    this.conditions = conditions;
    this.objects = new Objects(model, conditions);
    this.finder = new Finder(this.objects, tcl);
    this.tcl = tcl;
    this.units = { ...(conditions.library.header?.units ?? { ns: 1, ff: 1000, kohm: 1 }) };
  }

  port(index: number): PortDraft {
    const port = this.ports.get(index) ?? { delays: [], drives: [undefined, undefined] };
    this.ports.set(index, port);
    return port;
  }

  /** The ref of a port, a net or a pin. The gate that it lies on is to stay as it is. */
  anchoredRef(object: SdcObject): SdcObjectRef {
    const { objects } = this;
    const { model } = objects;
    const { kind, index } = object;
    const cell = kind === 'pin' ? model.pinCell(index) : kind === 'net' ? model.driverCell(index) : NONE;
    const name = cell === NONE || objects.isRegister(cell) ? undefined : model.cellName(cell);
    if (name) this.anchoredCells.add(name);
    return objects.refOf(object);
  }

  /** The cells of one library cell, or else of any. */
  instancesOf(libraryCell?: number): number[] {
    const { model, libraryCells } = this.objects;
    const wanted = libraryCell === undefined ? undefined : libraryCells[libraryCell].name;
    this.tcl.spend(model.cellCount / 16);
    return model.cells().filter((cell) => {
      const name = model.libraryCell(cell)?.name;
      return name !== undefined && name === (wanted ?? name);
    });
  }
}
