import { describe, expect, test } from 'vitest';
import { FALL, RISE } from '../../design/library-cell.ts';
import { readLibrary } from '../../frontend/library/load.ts';
import { packLibraries, unpackLibraries } from '../../frontend/library/packing.ts';
import { Catalog } from '../../library/catalog.ts';
import { evaluate } from '../../library/expression.ts';
import { needData } from '../../testing/judges.ts';
import { tableOf } from '../testing/circuits.ts';
import { parseLiberty } from './read.ts';
import { libraryText } from './testing/samples.ts';

const cellOf = (body) => parseLiberty(libraryText(`cell (C) { ${body} }`), 'c.lib')[0].cells.get('C');
const truth = (logic, count) => tableOf(count, (...bits) => evaluate(logic, bits.map(Number)) & 1);
const inputs = (names) => `pin (${names}) { direction : input; }`;
const output = (name, body) => `pin (${name}) { direction : output; ${body} }`;
const LATCH_TABLE =
  'statetable ("CK E T", "M") { table : "L L L : - : L, L H - : - : H, L - H : - : H, H - - : - : N"; }';

describe('an integrated clock gate', () => {
  test.each([
    ['a latch group', `latch (S, SN) { enable : "!CK"; data_in : "E | T"; } ${output('G', 'function : "S CK";')}`],
    [
      'a test pin after the latch',
      `latch (S, SN) { enable : "!CK"; data_in : E; } ${output('G', 'function : "(S + T) CK";')}`,
    ],
    [
      'a flip-flop group',
      `ff (S, SN) { clocked_on : "!CK"; next_state : "!(E | T)"; } ${output('G', 'function : "SN CK";')}`,
    ],
    [
      'a state table',
      `${LATCH_TABLE} pin (M) { direction : internal; internal_node : M; } ${output('G', 'state_function : "CK * M";')}`,
    ],
  ])('written with %s', (_, body) => {
    const { clockGate, storage, macro, outputs } = cellOf(`${inputs('CK, E, T')} ${body}`);
    expect([storage, macro]).toEqual([undefined, undefined]);
    expect(clockGate).toMatchObject({ clockInput: 0, output: 0, edge: RISE, inverts: false });
    expect(truth(clockGate.enable, 3)).toBe(tableOf(3, (_ck, e, t) => e | t));
    expect(truth(outputs[0].logic, 3)).toBe(tableOf(3, (ck, e, t) => ck & (e | t)));
  });

  test('that idles high, and one that gives only the roles of its pins', () => {
    const byFunction = `${inputs('CK, E')} latch (S, SN) { enable : CK; data_in : E; } ${output('G', 'function : "CK + SN";')}`;
    const byRoles = `clock_gating_integrated_cell : latch_negedge; pin (CK) { direction : input; clock_gate_clock_pin : true; }
      pin (E) { direction : input; clock_gate_enable_pin : true; } ${output('G', '')}`;
    for (const { clockGate, outputs } of [byFunction, byRoles].map(cellOf)) {
      expect(clockGate).toMatchObject({ edge: FALL, inverts: false });
      expect(truth(outputs[0].logic, 2)).toBe(tableOf(2, (ck, e) => ck || !e));
    }
  });
});

test('a state table that is a flip-flop with a clear', () => {
  const { storage, outputs } = cellOf(`${inputs('D, CK, RN')} ${output('Q', 'internal_node : IQ;')}
    statetable ("D CK RN", "IQ IQN") { table : "- - L : - - : L H, L/H R H : - - : L/H H/L, - ~R H : - - : N N"; }`);
  expect(storage).toMatchObject({ trigger: 'rising', clockInput: 1 });
  expect(truth(storage.clear, 3)).toBe(tableOf(3, (_d, _ck, rn) => !rn));
  expect(truth(storage.nextState, 4)).toBe(tableOf(4, (d, _ck, rn) => d & rn));
  expect(outputs[0].logic).toEqual({ op: 'variable', index: 3 });
});

test('a bank, and several groups on one clock, are multi-bit flip-flops', () => {
  const bank = `ff_bank (S, SN, 2) { clocked_on : CK; next_state : D; } ${inputs('CK')}
    bundle (D) { members (D0, D1); direction : input; } bundle (Q) { members (Q0, Q1); direction : output; function : S; }`;
  const groups = `ff (S, SN) { clocked_on : CK; next_state : D0; } ff (T, TN) { clocked_on : CK; next_state : D1; }
    ${inputs('CK, D0, D1')} ${output('Q0', 'function : S;')} ${output('Q1', 'function : T;')}`;
  for (const { storage, outputs } of [bank, groups].map(cellOf)) {
    expect(storage.bank.map(({ nextState }) => nextState.index)).toEqual([1, 2]);
    expect(outputs.map(({ logic }) => logic.index)).toEqual([3, 4]);
  }
});

test('a macro keeps its clocked arcs apart from those that pass through it', () => {
  const delay = 'cell_rise (scalar) { values ("1"); }';
  const { macro, outputs } = cellOf(
    `${inputs('A, CK')} ${output(
      'Y',
      `timing () { related_pin : CK; timing_type : falling_edge; ${delay} }
     timing () { related_pin : A; timing_sense : negative_unate; ${delay} }`,
    )}`,
  );
  expect(macro).toEqual({ clockInputs: [1] });
  expect(outputs[0].arcs).toMatchObject([{ input: 1, inputEdge: FALL, outputEdge: RISE }]);
  expect(outputs[0].throughArcs).toMatchObject([{ input: 0, inputEdge: FALL, outputEdge: RISE }]);
});

test('a pad is an input and an output; a supply listed as inout is not', () => {
  const cell = cellOf(`${inputs('A, OE')} pin (VDD) { direction : inout; } ${output('C', 'function : PAD;')}
    pin (PAD) { direction : inout; function : A; three_state : "!OE"; }`);
  expect(cell.inputs.map(({ name }) => name)).toEqual(['A', 'OE', 'VDD', 'PAD']);
  expect(cell.outputs).toMatchObject([{ name: 'C', logic: { index: 3 } }, { name: 'PAD' }]);
});

test('conditions of power are kept, summed over supplies, with outputs as their functions', () => {
  const leak = (when, pin, value) =>
    `leakage_power () { when : "${when}"; related_pg_pin : ${pin}; value : ${value}; }`;
  const cell =
    cellOf(`${leak('!Y', 'VDD', 1)} ${leak('!Y', 'VBB', 2)} ${leak('Y', 'VDD', 5)} ${output('Y', 'function : "!A";')}
    pin (A) { direction : input; internal_power () { when : Y; power (scalar) { values ("0.004"); } } }`);
  expect(cell.conditionalLeakage.map(({ when, leakageUw }) => [truth(when, 1), leakageUw])).toEqual([
    [tableOf(1, (a) => a), 0.003],
    [tableOf(1, (a) => !a), 0.005],
  ]);
  expect(cell.inputs[0].conditionalEnergy[0].energyFj.values[0]).toBe(4);
});

test.for([
  ['libraries/sky130hd_tt.lib.gz', 'libraries/sky130hd_tt.lib.gz', 2],
  [
    'libraries/asap7/asap7sc7p5t_SEQ_RVT_TT_nldm_220123.lib',
    'libraries/asap7/asap7sc7p5t_INVBUF_RVT_TT_nldm_220122.lib.gz',
    1,
  ],
])('every cell of %s is modelled, and survives the cache', ([first, second, gateKinds], context) => {
  const library = readLibrary([...new Set([first, second])].map((path) => needData(context, path)));
  const cells = [...library.cells.values()];
  expect(cells.filter((cell) => cell.macro).map(({ name }) => name)).toEqual([]);
  expect(Catalog.of(library).clockGates()).toHaveLength(gateKinds);
  const kinds = new Set(
    cells.flatMap((cell) => cell.inputs.flatMap((pin) => pin.checks?.map(({ kind }) => kind) ?? [])),
  );
  expect(kinds.size).toBe(6);
  const latches = cells.filter((cell) => cell.storage?.trigger === 'high' && !cell.name.includes('lpflow'));
  expect(latches.every((cell) => cell.outputs.every((pin) => pin.throughArcs))).toBe(true);
  const some = {
    ...library,
    cells: new Map(
      cells
        .filter((cell) => cell.storage ?? cell.clockGate)
        .slice(-12)
        .map((cell) => [cell.name, cell]),
    ),
  };
  expect(unpackLibraries(packLibraries([some]))).toStrictEqual([some]);
});
