/**
 * Replays one long sequence on all the bit lanes at once, by time-parallel simulation with fix-up passes (Heidelberger
 * and Stone, Winter Simulation Conference 1990). Each lane takes one stretch of cycles from a guessed state, and hands the
 * state in which it ends to the next lane, until no guess changes. The result is exactly that of a serial run. A circuit
 * that forgets its past takes a few passes, and one that never does takes as many steps as the serial run.
 */

import type { Entity } from '../../design/model.ts';
import type { CircuitSimulator } from '../../logic/simulation/circuit-simulator.ts';
import { BLOCK_WORDS } from '../../logic/simulation/kernel.ts';
import { Random } from '../../support/random.ts';
import type { CycleNetwork } from './cycle-network.ts';
import { bitOf } from './stimulus.ts';

/** What the input ports did, cycle by cycle, from the state in which every register is 0. */
export interface Workload {
  /** At least 2. */
  readonly cycles: number;
  /** The cycles before this one only bring the circuit to its state. At least 1, since toggles need a cycle before. */
  readonly firstCounted: number;
  /** By input bit, with a bit for each cycle. Of a clock: whether it rises at the end of that cycle. */
  readonly inputs: readonly Int32Array[];
  /** The same for the outputs of macros, by `instance/pin`. Those that are left out are random. */
  readonly macroOutputs?: ReadonlyMap<string, Int32Array>;
  /** How many of these cycles pass in one cycle of the clock at which power is stated. */
  readonly pace: number;
}

const LANES = 32 * BLOCK_WORDS;

/** Each wave, cut up for the lanes: a row for each step, end to end. */
const rowsByWave = new WeakMap<Int32Array, Int32Array>();
/** Where the last replay started each lane, by the register's name: a good guess for another netlist of the design. */
const startsByWorkload = new WeakMap<Workload, Map<string, Int32Array>>();

function waveOf({ inputs, macroOutputs }: Workload, { inputNames }: Entity, input: number): Int32Array | undefined {
  return inputs[input] ?? macroOutputs?.get(inputNames[input]);
}

export function pulsesInEveryCycle(workload: Workload, entity: Entity, clock: number): boolean {
  const wave = waveOf(workload, entity, clock);
  for (let cycle = 0; wave && cycle < workload.cycles; cycle++) if (!bitOf(wave, cycle)) return false;
  return true;
}

/** A wave that takes a new random value in a share `tempo` of the cycles. */
function randomWave(cycles: number, tempo: number, random: Random): Int32Array {
  const wave = new Int32Array(Math.ceil(cycles / 32));
  for (let cycle = 0, value = 0; cycle < cycles; cycle++) {
    if (random.fraction() < tempo / 2) value ^= 1;
    wave[cycle >> 5] |= value << (cycle & 31);
  }
  return wave;
}

/** In step s, lane l holds cycle `l * stride + s`. So a lane's last step is the first of the next one. */
export class ReplayDriver {
  readonly stride: number;
  private readonly simulator: CircuitSimulator;
  private readonly cycleNetwork: CycleNetwork;
  private readonly workload: Workload;
  /** By input bit. */
  private readonly rows: readonly Int32Array[];
  private nextStep = 0;

  /** The simulator has `BLOCK_WORDS` words. The steps 0 to `stride` may follow. `tempos` are as in a stimulus. */
  constructor(simulator: CircuitSimulator, cycleNetwork: CycleNetwork, workload: Workload, tempos?: ArrayLike<number>) {
    this.simulator = simulator;
    this.cycleNetwork = cycleNetwork;
    this.workload = workload;
    this.stride = Math.ceil((workload.cycles - 1) / LANES);
    const { entity } = cycleNetwork.network;
    this.rows = entity.inputNames.map((_, input) =>
      this.cutUp(
        waveOf(workload, entity, input) ?? randomWave(workload.cycles, tempos?.[input] ?? 1, new Random(input)),
      ),
    );
    if (simulator.states.length > 0) this.findStarts();
  }

  step(): void {
    const { simulator } = this;
    const start = BLOCK_WORDS * this.nextStep++;
    const inputs = this.rows.map((rows) => rows.subarray(start, start + BLOCK_WORDS));
    for (const [clock, register] of this.cycleNetwork.pulseRegisters) simulator.states[register].set(inputs[clock]);
    simulator.advance(inputs);
  }

  /** The lanes whose cycle counts in a step. */
  countedLanes(step: number): Int32Array {
    const { firstCounted, cycles } = this.workload;
    const row = new Int32Array(BLOCK_WORDS);
    for (let lane = 0, cycle = step; lane < LANES && cycle < cycles; lane++, cycle += this.stride) {
      if (cycle >= firstCounted) row[lane >> 5] |= 1 << (lane & 31);
    }
    return row;
  }

  private cutUp(wave: Int32Array): Int32Array {
    const { stride } = this;
    const known = rowsByWave.get(wave);
    if (known) return known;
    const rows = new Int32Array((stride + 1) * BLOCK_WORDS);
    for (let step = 0; step <= stride; step++) {
      for (let lane = 0, cycle = step; lane < LANES && cycle < this.workload.cycles; lane++, cycle += stride) {
        rows[step * BLOCK_WORDS + (lane >> 5)] |= bitOf(wave, cycle) << (lane & 31);
      }
    }
    rowsByWave.set(wave, rows);
    return rows;
  }

  /** Lane 0 starts right, and each pass puts at least one more lane right. */
  private findStarts(): void {
    const { states } = this.simulator;
    const { registers } = this.cycleNetwork.network;
    const known = startsByWorkload.get(this.workload) ?? new Map<string, Int32Array>();
    startsByWorkload.set(this.workload, known);
    const starts = registers.map(({ name }) => known.get(name)?.slice() ?? new Int32Array(BLOCK_WORDS));
    const usedLanes = new Int32Array(BLOCK_WORDS);
    for (let lane = 0; lane * this.stride < this.workload.cycles - 1; lane++) usedLanes[lane >> 5] |= 1 << (lane & 31);
    const rewind = (): void => {
      for (let register = 0; register < states.length; register++) states[register].set(starts[register]);
      this.nextStep = 0;
    };
    for (let changes = 1; changes !== 0; ) {
      rewind();
      while (this.nextStep < this.stride) this.step();
      changes = 0;
      for (let register = 0; register < states.length; register++) {
        const [start, end] = [starts[register], states[register]];
        for (let word = 0, carry = 0; word < BLOCK_WORDS; carry = end[word++] >>> 31) {
          const handed = ((end[word] << 1) | carry) & usedLanes[word];
          changes |= handed ^ start[word];
          start[word] = handed;
        }
      }
    }
    rewind();
    for (const [register, { name }] of registers.entries()) known.set(name, starts[register]);
  }
}
