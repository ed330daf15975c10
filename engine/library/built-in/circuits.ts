import type { Trigger } from '../../design/library-cell.ts';

/** A series-parallel network of transistors, each named by the net on its gate. A series starts at the output. */
export type Network = string | { readonly kind: 'series' | 'parallel'; readonly parts: readonly Network[] };

/** One static CMOS gate. Its pull-up network is the dual of its pull-down network. */
export interface Stage {
  readonly output: string;
  readonly pullDown: Network;
}

/** A function of the library. The last stage drives the cell's output. */
export interface Circuit {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly stages: readonly Stage[];
  readonly sizes: readonly number[];
  readonly trigger?: Trigger;
  /** What a storage cell's third input does while it is low. */
  readonly control?: 'clear' | 'preset';
}

/** The inputs of a storage cell. */
export const DATA = 0;
export const CLOCK = 1;
export const CONTROL = 2;
/** The net of a storage cell that is high while it holds 0, and the one that is high while it holds 1. */
export const STATE_NETS = ['qn', 'qp'];

const series = (...parts: Network[]): Network => ({ kind: 'series', parts });
const parallel = (...parts: Network[]): Network => ({ kind: 'parallel', parts });

export function gatesOf(network: Network): string[] {
  return typeof network === 'string' ? [network] : network.parts.flatMap(gatesOf);
}

export function dualOf(network: Network): Network {
  if (typeof network === 'string') return network;
  return { kind: network.kind === 'series' ? 'parallel' : 'series', parts: network.parts.map(dualOf) };
}

/** `pullDowns` maps the output of each stage to its network. */
function circuit(name: string, pullDowns: Record<string, Network>, sizes = [1, 2, 4]): Circuit {
  const stages = Object.entries(pullDowns).map(([output, pullDown]) => ({ output, pullDown }));
  const nets = new Set(stages.flatMap(({ pullDown }) => gatesOf(pullDown)));
  return { name, inputs: [...nets].filter((net) => !(net in pullDowns)).sort(), stages, sizes };
}

/** The classic edge-triggered flip-flop of six NAND gates: it needs no pass transistor and no inverted clock. */
function flipFlop(name: string, control?: Circuit['control']): Circuit {
  const clear = control === 'clear' ? ['RN'] : [];
  const preset = control === 'preset' ? ['SN'] : [];
  const pullDowns = {
    dn: series('D', 'reset', ...clear),
    dp: series('dn', 'set', ...preset),
    set: series('CK', 'dp', ...clear),
    reset: series('CK', 'set', 'dn'),
    qp: series('set', 'qn', ...preset),
    qn: series('qp', 'reset', ...clear),
    Q: 'qn',
  };
  return { ...circuit(name, pullDowns), inputs: ['D', 'CK', ...clear, ...preset], trigger: 'rising', control };
}

const FOUR_SIZES = [1, 2, 4, 8];

export const CIRCUITS: readonly Circuit[] = [
  circuit('INV', { Y: 'A' }, FOUR_SIZES),
  circuit('BUF', { n: 'A', Y: 'n' }, FOUR_SIZES),
  circuit('NAND2', { Y: series('A', 'B') }, FOUR_SIZES),
  circuit('NAND3', { Y: series('A', 'B', 'C') }),
  circuit('NAND4', { Y: series('A', 'B', 'C', 'D') }),
  circuit('NOR2', { Y: parallel('A', 'B') }, FOUR_SIZES),
  circuit('NOR3', { Y: parallel('A', 'B', 'C') }),
  circuit('NOR4', { Y: parallel('A', 'B', 'C', 'D') }),
  circuit('AOI21', { Y: parallel(series('A1', 'A2'), 'B') }),
  circuit('AOI22', { Y: parallel(series('A1', 'A2'), series('B1', 'B2')) }),
  circuit('AOI211', { Y: parallel(series('A1', 'A2'), 'B', 'C') }),
  circuit('OAI21', { Y: series(parallel('A1', 'A2'), 'B') }),
  circuit('OAI22', { Y: series(parallel('A1', 'A2'), parallel('B1', 'B2')) }),
  circuit('OAI211', { Y: series(parallel('A1', 'A2'), 'B', 'C') }),
  circuit('AND2', { n: series('A', 'B'), Y: 'n' }),
  circuit('AND3', { n: series('A', 'B', 'C'), Y: 'n' }),
  circuit('OR2', { n: parallel('A', 'B'), Y: 'n' }),
  circuit('OR3', { n: parallel('A', 'B', 'C'), Y: 'n' }),
  circuit('XOR2', { n: parallel('A', 'B'), Y: parallel('n', series('A', 'B')) }),
  circuit('XNOR2', { n: series('A', 'B'), Y: series('n', parallel('A', 'B')) }),
  circuit('MUX2', { sn: 'S', n: parallel(series('A', 'sn'), series('B', 'S')), Y: 'n' }),
  circuit('MAJ3', { n: parallel(series('A', 'B'), series('C', parallel('A', 'B'))), Y: 'n' }),
  flipFlop('DFF'),
  flipFlop('DFFR', 'clear'),
  flipFlop('DFFS', 'preset'),
  {
    ...circuit('LATCH', {
      set: series('D', 'G'),
      reset: series('set', 'G'),
      qp: series('set', 'qn'),
      qn: series('qp', 'reset'),
      Q: 'qn',
    }),
    trigger: 'high',
  },
];
