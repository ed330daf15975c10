import type { CaseAnalysis } from '../../analysis/timing/constrained/case-analysis.ts';
import { clockInputsOf } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import type { ClockValues, Draft } from './draft.ts';
import { handleOf, type SdcObject } from './objects.ts';

/** A clock at one place. */
export interface ClockArrival {
  readonly clock: number;
  readonly isInverted: boolean;
  /** What was set on the pins and ports that it has passed, the nearest first. */
  readonly passed: readonly ClockValues[];
}

/** Follows the clocks from their sources through gates, up to the registers and to the sources of other clocks. */
export class ClockNetwork {
  private readonly draft: Draft;
  /** By a pin's or port's handle: the clocks that start there. */
  private readonly sources = new Map<string, ClockArrival[]>();
  private readonly byNet = new Map<number, ClockArrival[]>();

  /** With `cases`, a clock stops at a gate that a constant shuts. */
  constructor(draft: Draft, cases?: CaseAnalysis) {
    const { objects, clocks, tcl } = draft;
    const { model } = objects;
    this.draft = draft;
    for (const [clock, { sources }] of clocks.entries()) {
      tcl.spend(1 + sources.length);
      for (const handle of sources.map(handleOf)) {
        this.sources.set(handle, [...(this.sources.get(handle) ?? []), { clock, isInverted: false, passed: [] }]);
      }
    }
    const waiting: number[] = [];
    const reach = (net: number, arrivals: readonly ClockArrival[]): void => {
      if (net === NONE || cases?.isConstant(net)) return;
      const known = this.byNet.get(net) ?? [];
      const { length } = known;
      const driver: SdcObject = model.isInput(net)
        ? { kind: 'port', index: net }
        : { kind: 'pin', index: model.driverPin(net) };
      for (const arrival of this.past(driver, arrivals)) {
        tcl.spend(1 + known.length / 8);
        if (!known.some((other) => isSame(arrival, other))) known.push(arrival);
      }
      this.byNet.set(net, known);
      if (known.length > length) waiting.push(net);
    };
    const enter = (pin: number): void => {
      const cell = model.pinCell(pin);
      for (let output = 0; output < model.outputCount(cell) && !objects.isRegister(cell); output++) {
        const net = model.outputNet(cell, output);
        const arcs = net === NONE ? [] : (cases ?? objects.cells).arcsInto(net);
        tcl.spend(arcs.length / 8);
        for (const { input, inputEdge, outputEdge } of arcs) {
          if (input !== model.pinIndex(pin)) continue;
          const arrivals = this.at({ kind: 'pin', index: pin });
          reach(
            net,
            arrivals.map((arrival) => ({ ...arrival, isInverted: arrival.isInverted !== (inputEdge !== outputEdge) })),
          );
        }
      }
    };
    for (const source of clocks.flatMap(({ sources }) => sources)) {
      if (objects.isInput(source) === (source.kind === 'port')) reach(objects.netOf(source), []);
      else if (source.kind === 'pin') enter(source.index);
    }
    for (let net = waiting.pop(); net !== undefined; net = waiting.pop()) {
      const sinks = model.sinks(net);
      tcl.spend(sinks.length / 8);
      for (const pin of sinks) enter(pin);
    }
  }

  /** At a port, a pin or a net. */
  at(object: SdcObject): readonly ClockArrival[] {
    const { objects } = this.draft;
    const net = objects.netOf(object);
    const isSink = object.kind !== 'net' && objects.isInput(object) === (object.kind === 'pin');
    return isSink || net === NONE ? this.past(object, this.byNet.get(net) ?? []) : (this.byNet.get(net) ?? []);
  }

  atRegister(cell: number): readonly ClockArrival[] {
    const { objects } = this.draft;
    const { model, implicitClock } = objects;
    return clockInputsOf(objects.masterOf(cell)).flatMap((input) => {
      const clockPin: SdcObject = { kind: 'pin', index: model.inputPin(cell, input) };
      const isImplicit = model.pinNet(clockPin.index) === NONE && !model.libraryCell(cell);
      return isImplicit ? this.past(clockPin, this.at({ kind: 'port', index: implicitClock })) : this.at(clockPin);
    });
  }

  private past(object: SdcObject, arrivals: readonly ClockArrival[]): readonly ClockArrival[] {
    const handle = handleOf(object);
    const values = this.draft.passages.get(handle);
    const leaving = this.sources.get(handle) ?? arrivals;
    if (!values) return leaving;
    return leaving.map((arrival) => {
      const own = [values.get(arrival.clock), values.get(NONE)].filter((found) => found !== undefined);
      return { ...arrival, passed: [...own, ...arrival.passed].slice(0, MAX_REMEMBERED) };
    });
  }
}

/** Values from farther up a clock's way than this many settings are overridden long since. */
const MAX_REMEMBERED = 8;

function isSame(one: ClockArrival, other: ClockArrival): boolean {
  const isSameWay =
    one.passed.length === other.passed.length && one.passed.every((values, k) => values === other.passed[k]);
  return one.clock === other.clock && one.isInverted === other.isInverted && isSameWay;
}
