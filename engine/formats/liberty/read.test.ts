import { describe, expect, test } from 'vitest';
import { FALL, RISE } from '../../design/library-cell.ts';
import { lookUp } from '../../library/table.ts';
import { tableOf } from '../testing/circuits.ts';
import { parseLiberty } from './read.ts';
import { cellOf, FLIP_FLOP, libraryText, NAND, TEMPLATES, truthText } from './testing/samples.ts';

const read = (text) => parseLiberty(text, 'x.lib')[0];
const readCell = (body, head = TEMPLATES) => cellOf(read(libraryText(`cell (C) { ${body} }`, head)));
const withOutput = (body, head = TEMPLATES) =>
  readCell(`pin (A, B, C) { direction : input; } pin (Y) { direction : output; ${body} }`, head).outputs[0];
const scalar = (kind, value) => `${kind} (scalar) { values ("${value}"); }`;
const edgesOf = ({ arcs }) => arcs.map((arc) => `${arc.input}${'rf'[arc.inputEdge]}${'rf'[arc.outputEdge]}`).join(' ');
const CLEAN = libraryText(NAND);

test('a gate is read in ns, fF, fJ and µW', () => {
  const library = read(CLEAN);
  const { area, leakageUw, inputs, outputs } = cellOf(library);
  expect([library.voltageV, area, leakageUw]).toEqual([1.2, 4, 0.002]);
  expect(inputs[0]).toEqual({ name: 'A', capacitanceFf: 2, edgeCapacitanceFf: [3, 2], maxSlewNs: 0.5 });
  expect(inputs[1].maxSlewNs).toBe(Infinity);
  expect(outputs[0].maxLoadFf).toBe(100);
  expect(edgesOf(outputs[0])).toBe('0fr 0rf 1fr 1rf');
  expect(lookUp(outputs[0].arcs[0].delayNs, 0.2, 3)).toBeCloseTo(4.5);
  expect(lookUp(outputs[0].energyFj[0], 0.2, 50)).toBeCloseTo(3);
  expect(outputs[0].energyFj[1]).toBeUndefined();
});

test.for([
  ['unquoted expressions', (text) => text.replace('"!(A & B)"', '!(A & B)')],
  ['quoted numbers', (text) => text.replace(/: ([\d.]+);/g, ': "$1";').replace('(1, pf)', '("1", "pf")')],
  ['quoted names', (text) => text.replace(/\((NAND|A|t)\)/g, '("$1")')],
  ['missing semicolons at the ends of lines', (text) => text.replaceAll(';', '\n')],
  ['no semicolons at all', (text) => text.replaceAll(';', ' ').replace(/(\w+ \()/g, '\n$1')],
  ['semicolons after groups', (text) => text.replaceAll('}', '};')],
  ['continuations touching words', (text) => text.replace(/(values|direction|input|area :)\b/g, '$1\\\n')],
  ['continuations inside strings', (text) => text.replace('A & B', 'A & \\ \nB').replace('1, 2, 4', '1,\\\n2, 4')],
  ['comments anywhere', (text) => text.replaceAll(';', '/* ; " } */; // { "\n').replace('4", ', '4", /* 7 */ ')],
  ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0')],
  ['no blanks', (text) => text.replace(/ ?([:;{}(),&]) ?/g, '$1')],
  [
    'exponents and signs',
    (text) => text.replace('1, 2, 4', '+1, 20e-1 .4E+1').replace('3, 4', '3.00000000000000000, 4'),
  ],
  ['CCS groups', (text) => text.replace('cell_fall', 'output_current_rise () { vector (v) { values ("}"); } } $&')],
  ['templates after the cells', () => libraryText(NAND + TEMPLATES, '')],
  [
    'a template of something else',
    (text) => text.replace('  cell (', 'lu_table_template (c) { variable_1 : time; } $&'),
  ],
  ['a cell that stands twice', () => libraryText(NAND + NAND)],
  ['a brace on its own line', (text) => text.replaceAll(') {', ')\n{')],
  ['free text without quotes', (text) => text.replace('  cell (', 'revision : .x.x\n date : 1 May 2001;\n$&')],
  [
    'unquoted functions in a test cell',
    (text) => text.replace('pin (B)', 'test_cell () { ff (a) { clear : !R ; } } $&'),
  ],
  ['supply pins', (text) => text.replace('pin (B)', 'pg_pin (VDD) { direction : input; } $&')],
  ['the sense left to the function', (text) => text.replace('timing_sense : negative_unate;', '')],
])('%s change nothing', ([, change]) => {
  expect(change(CLEAN)).not.toBe(CLEAN);
  expect(read(change(CLEAN))).toEqual(read(CLEAN));
});

test.for([
  ['A B + C', (a, b, c) => (a & b) | c],
  ["A' (B + C)'", (a, b, c) => !a && !(b | c)],
  ['A&B^C', (a, b, c) => a & (b ^ c)],
  ['A^B C', (a, b, c) => (a ^ b) & c],
  ['!A*B | !!C', (a, b, c) => (!a && b) || c],
  ['A !B + 0', (a, b) => a && !b],
  ['1', () => 1],
])('the function %s', ([text, logic]) => {
  expect(truthText(withOutput(`function : "${text}";`).logic, 3)).toBe(tableOf(3, logic));
});

describe('tables', () => {
  const delayOf = (template, table) =>
    withOutput(
      `function : A; timing () { related_pin : A; cell_rise (u) { ${table} } }`,
      `lu_table_template (u) { ${template} }`,
    ).arcs[0].delayNs;
  const [SLEW, LOAD] = ['input_net_transition', 'total_output_net_capacitance'];

  test('axes in either order, and axes of the table before those of its template', () => {
    const template = `variable_1 : ${LOAD}; variable_2 : ${SLEW}; index_1 ("7, 8, 9"); index_2 ("0.1, 0.3");`;
    const table = delayOf(template, 'index_1 ("0.001, 0.002, 0.004"); values ("1, 3", "2, 4", "4, 8");');
    expect(table).toEqual(cellOf(read(CLEAN)).outputs[0].arcs[0].delayNs);
  });

  test('one dimension, one point and three dimensions', () => {
    expect(lookUp(delayOf(`variable_1 : ${LOAD};`, 'index_1 ("0, 0.01"); values ("1, 2");'), 9, 5)).toBeCloseTo(1.5);
    expect(lookUp(delayOf(`variable_1 : ${SLEW};`, 'index_1 ("0, 2"); values ("1, 2");'), 1, 99)).toBeCloseTo(1.5);
    expect(lookUp(delayOf(`variable_1 : ${SLEW};`, 'index_1 ("2"); values ("7");'), 1, 99)).toBe(7);
    const template = `variable_1 : ${SLEW}; variable_2 : ${LOAD}; variable_3 : related_out_${LOAD};`;
    const axes = 'index_1 ("0, 1"); index_2 ("0, 1"); index_3 ("0, 1");';
    expect([...delayOf(template, `${axes} values ("1, 9", "2, 9", "3, 9", "4, 9");`).values]).toEqual([1, 2, 3, 4]);
  });

  test('points that are repeated or out of order', () => {
    const template = `variable_1 : ${SLEW}; variable_2 : ${LOAD};`;
    const table = delayOf(template, 'index_1 ("3, 1"); index_2 ("0, 0, 0.002"); values ("9, 5, 6", "9, 1, 2");');
    expect([table.slewsNs, table.loadsFf, table.values].map((numbers) => numbers.join(' '))).toEqual([
      '1 3',
      '0 2',
      '1 2 5 6',
    ]);
    expect(lookUp(delayOf(`variable_1 : ${LOAD};`, 'index_1 ("0, 0"); values ("7, 7");'), 1, 9)).toBe(7);
  });

  test('outside the table, its outermost segment is extended', () => {
    const { delayNs } = cellOf(read(CLEAN)).outputs[0].arcs[0];
    expect(lookUp(delayNs, 0.1, 8)).toBeCloseTo(8);
    expect(lookUp(delayNs, 0, 1)).toBeCloseTo(0);
  });
});

describe('arcs', () => {
  const both = `${scalar('cell_rise', 1)} ${scalar('cell_fall', 2)}`;

  test('each condition keeps its arcs, and a non-unate arc gives four', () => {
    const output = withOutput(`function : "A ^ B ^ C";
      timing () { related_pin : B; ${both} }
      timing () { related_pin : A; when : "B"; timing_sense : negative_unate; ${both} }
      timing () { related_pin : A; when : "!B"; timing_sense : positive_unate; timing_type : combinational_rise; ${both} }`);
    expect(edgesOf(output)).toBe('0fr 0rf 0rr 1rr 1fr 1rf 1ff');
  });

  test('the linear delay model, and a library without timing', () => {
    const { arcs } = withOutput(
      'function : A; timing () { related_pin : A; intrinsic_rise : 1; rise_resistance : 50; }',
    );
    expect(lookUp(arcs[0].delayNs, 3, 10)).toBeCloseTo(1.5);
    expect(edgesOf(withOutput('function : "A * !C";'))).toBe('0rr 0ff 2fr 2rf');
  });

  test('an arc from another output is joined to the arcs into it', () => {
    const { outputs } = readCell(`ff (S, SN) { clocked_on : K; next_state : D; } pin (D, K) { direction : input; }
      pin (Q) { direction : output; function : S; timing () { related_pin : K; timing_type : rising_edge; ${both} } }
      pin (QN) { direction : output; function : "!Q"; timing () { related_pin : Q; timing_sense : negative_unate; ${both} } }`);
    expect(truthText(outputs[1].logic, 3)).toBe(tableOf(3, (_d, _k, state) => !state));
    expect(edgesOf(outputs[1])).toBe('1rr 1rf');
    expect(outputs[1].arcs.map(({ delayNs }) => lookUp(delayNs, 0, 0))).toEqual([3, 3]);
  });
});

describe('power', () => {
  const group = (tables, extra = '') => `internal_power () { related_pin : A; ${extra} ${tables} }`;
  const edges = (rise, fall) => `${scalar('rise_power', rise / 1000)} ${scalar('fall_power', fall / 1000)}`;
  const supplies = group(edges(2, 4), 'related_pg_pin : VDD;') + group(edges(1, 1), 'related_pg_pin : VSS;');
  const energyFj = (groups) => lookUp(withOutput(groups).energyFj[0], 0.2, 1);

  test('is the mean over edges and conditions', () => {
    expect(energyFj(group(edges(2, 4), 'when : "B";') + group(edges(6, 8), 'when : "!B";'))).toBeCloseTo(5);
    expect(energyFj(group(`rise_power (t) { values ("0.002, 0.006"); } ${scalar('fall_power', 0.002)}`))).toBeCloseTo(
      3,
    );
  });

  test('one table for both edges counts once', () => {
    expect(energyFj(group(scalar('power', 0.003)))).toBeCloseTo(3);
    expect(energyFj(group(scalar('power', 0.003)) + group(edges(4, 6)))).toBeCloseTo(4);
  });

  test('supplies add up, unless there is a total', () => {
    expect(energyFj(supplies)).toBeCloseTo(4);
    expect(energyFj(supplies + group(edges(7, 7)))).toBeCloseTo(7);
  });

  test('a table with no related pin serves every input', () => {
    const { energyFj } = withOutput(`internal_power () { ${edges(1, 3)} }`);
    expect(energyFj.map((table) => lookUp(table, 0, 0))).toEqual([2, 2, 2]);
  });

  test('leakage is counted once', () => {
    const leak = (value, extra) => `leakage_power () { value : ${value}; ${extra} }`;
    const states = leak(1000, 'when : A; related_pg_pin : VDD;') + leak(3000, 'when : "!A"; related_pg_pin : VDD;');
    const bySupply = leak(5000, 'related_pg_pin : VDD;') + leak(1000, 'related_pg_pin : VBB;');
    expect(readCell(states).leakageUw).toBe(2);
    expect(readCell(states + bySupply).leakageUw).toBe(6);
    expect(readCell(`${states + bySupply} cell_leakage_power : 7000;`).leakageUw).toBe(7);
    expect(readCell('', 'default_cell_leakage_power : 8000;').leakageUw).toBe(8);
  });
});

test('buses and bundles are taken apart, and bit goes with bit', () => {
  const { inputs, outputs } = readCell(
    `bus (A) { bus_type : two; direction : input; capacitance : 0.001; pin (A[0]) { capacitance : 0.002; } }
     bundle (E) { members (E1, E0); direction : input; }
     pin (S) { direction : input; } pin (N) { direction : internal; }
     bus (Y) { bus_type : two; pin (Y[1:0]) { direction : output; function : "A & E & S";
       timing () { related_pin : "A"; ${scalar('cell_rise', 1)} } } }`,
    'type (two) { base_type : array; bit_width : 2; bit_from : 1; bit_to : 0; }',
  );
  expect(inputs.map((pin) => `${pin.name} ${pin.capacitanceFf}`)).toEqual(['A[1] 1', 'A[0] 2', 'E1 0', 'E0 0', 'S 0']);
  expect(truthText(outputs[1].logic, 5)).toBe(tableOf(5, (_a1, a0, _e1, e0, s) => a0 & e0 & s));
  expect(outputs.map(edgesOf)).toEqual(['0rr', '1rr']);
});

test('a flip-flop with an inverted output only', () => {
  const { storage, inputs, outputs } = cellOf(read(libraryText(FLIP_FLOP)));
  expect(storage).toMatchObject({ trigger: 'falling', clockInput: 1, nextState: { index: 0 }, clear: { op: 'not' } });
  expect(outputs[0].logic).toEqual({ op: 'not', operand: { op: 'variable', index: 3 } });
  expect(outputs[0].arcs).toMatchObject([{ input: 1, inputEdge: FALL, outputEdge: RISE }]);
  expect(lookUp(inputs[0].setupNs[RISE], 0, 0)).toBe(0.3);
});

test('a three-state output keeps its function apart, with the condition under which it lets go', () => {
  const { threeState } = withOutput('function : "!A"; three_state : "B & C";');
  expect([threeState.logic, threeState.disabled].map((logic) => truthText(logic, 3))).toEqual(['10101010', '00000011']);
});

test('what cannot be modelled has no function', () => {
  expect(withOutput('function : A; three_state : B;').logic).toBeUndefined();
  expect(withOutput('function : "A & IQ";').logic).toBeUndefined();
  expect(withOutput('function : "!Y";').logic).toBeUndefined();
  expect(cellOf(read(libraryText(FLIP_FLOP.replace('"!CK"', '"CK & R"')))).outputs[0].logic).toBeUndefined();
});

test('without a nominal voltage, the operating conditions or the supplies give one', () => {
  expect(read('library (x) { operating_conditions (c) { voltage : 900; } voltage_unit : 1mV; }').voltageV).toBe(0.9);
  expect(read('library (x) { voltage_map (VSS, 0); voltage_map (VDD, 0.7); voltage_map (GND, 0); }').voltageV).toBe(
    0.7,
  );
});

test.for([
  ['"3, 4, 8"', '"3, 4"', ':16: cell_rise has 5 values where its axes call for 6'],
  ['"3, 4, 8"', '"3, x4, 8"', ':17: "x4" is not a number'],
  ['0.001, 0.002, 0.004', '', ':5: index_2 lists no numbers'],
  ['cell_rise (t)', 'cell_rise (v)', ':16: there is no template named v'],
  ['"A B"', '"A Z"', ':15: the cell has no pin Z'],
  ['!(A & B)', '!(A & B', ':13: a ) is missing in the function "!(A & B"'],
  ['area : 4', 'area : big', ':9: area should be a number, not "big"'],
  ['area : 4', 'area 4', ':9: expected : or ( after "area"'],
  ['"1ns"', '"1 fortnight"', ':2: time_unit "1 fortnight" is not a unit'],
  ['pin (B)', 'pin (A)', ':11: the pin A is declared twice'],
  ['pin (B)', 'pin (B[0:99999999])', ':11: the bus B is over the limit of 4096 pins'],
  ['area : 4', 'include_file (more.lib)', ':9: include_file is not supported'],
  ['  cell (NAND) {', 'cell (NAND) {} $&', ':8: the cell NAND is defined twice'],
  [/\}\s*\}\s*$/, '', ':8: the file is cut off: this cell is never closed'],
  [/$/, '}', ':25: this } closes nothing'],
])('%s as %s is refused with its line', ([from, to, message]) => {
  expect(() => read(CLEAN.replace(from, to))).toThrow(`x.lib${message}`);
});
