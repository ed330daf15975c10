import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { bare, CLOCKED, domains, SDC_CASES, under } from '../../analysis/timing/testing/constrained.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { parseCircuit } from '../../frontend/circuit.ts';

function notesOf(sdc, model = domains()) {
  const notes = [];
  under(sdc, model, bare, notes);
  return notes;
}

function slacksOf(sdc) {
  const model = domains();
  const timer = new Timer(model, under(sdc, model));
  const { periodNs } = timer.conditions.constraints;
  return Array.from({ length: model.netCount }, (_, net) => Number(timer.slackNs(net, periodNs).toFixed(9)));
}

/** What a query finds, through a note. */
function found(query, model = domains()) {
  const notes = notesOf(`${CLOCKED}foreach_in_collection x [${query}] {puts [get_object_name $x]}`, model);
  return notes.flatMap((note) => /the script says "(.*)"/.exec(note)?.[1] ?? []).join(' ');
}

test.for([
  ['get_ports {d[1] q[*]}', 'd[1] q[0] q[1]'],
  ['get_ports d[2]', 'd[2]'],
  ['get_ports {d\\[2\\]}', 'd[2]'],
  ['get_ports [list {d[0]} e?]', 'd[0] en'],
  ['get_ports q', 'q[0] q[1]'],
  ['get_ports -nocase CLK*', 'clk clk2'],
  ['get_ports -regexp {d\\[[13]\\]}', 'd[1] d[3]'],
  ['get_ports * -filter "direction == out && name !~ q*"', 'y z w'],
  ['get_ports -of_objects [get_nets {q[1]}]', 'q[1]'],
  ['get_cells -hier ra*', 'ra0 ra1'],
  ['get_cells -filter {ref_name =~ MUX* || ref_name == DFF_X2}', 'cmux u4 ra1'],
  ['get_cells -of [get_nets s2]', 'slow2 u8 slow3'],
  ['get_pins ra?/C*', 'ra0/CK ra1/CK'],
  ['get_pins -hierarchical *mux/S', 'cmux/S'],
  ['get_pins -of_objects u1 -filter {direction == out}', 'u1/Y'],
  ['get_nets -of_objects [get_pins u1/Y]', 'n1'],
  ['get_clocks -of_objects [get_pins rm0/CK]', 'other clk'],
  ['get_lib_cells gatewatch/TIE?_X1', 'TIE0_X1 TIE1_X1'],
  ['all_registers -clock other', 'rb0 rm0'],
  ['all_registers -clock other -data_pins', 'rb0/D rm0/D'],
  ['remove_from_collection [all_inputs -no_clocks] {d* sel}', 'en e'],
  ['add_to_collection -unique [get_ports y] [get_ports {y z}]', 'y z'],
  ['lreplace [all_outputs] [lsearch [all_outputs] [get_ports y]] end', 'q[0] q[1]'],
  ['index_collection [all_clocks] 1', 'other'],
])('%s', ([query, names]) => {
  expect(found(query).split(' ').sort()).toEqual(names.split(' ').sort());
});

test('a script in other units, with variables and a procedure, means what the plain file means', () => {
  const script = String.raw`set sdc_version 2.1
    current_design top
    set_units -time ps -capacitance pF -resistance kOhm
    array set clocks {clk clk other clk2}
    proc share {x} { expr {$x * [get_attribute [get_clocks clk] period]} }
    foreach name [lsort [array names clocks]] { create_clock -name $name -p [expr 2000 / $::env(P)] $clocks($name) }
    set_input_delay [share .2] -clock [get_clocks clk] \
      [remove_from_collection [all_inputs] [get_ports clk*]]
    for {set i 0} {$i < 2} {incr i} { set_output_delay –clock clk [share .3] [format {q[%d]} $i] }
    if {[sizeof_collection [get_ports -quiet scan]] == 0} { set_output_delay -clock clk 300 {y z w} }
    set_load 0.02 y`;
  expect(slacksOf(script)).toEqual(slacksOf(`${CLOCKED}set_load 20 y`));
  expect(notesOf(script)).toEqual(['top.sdc: no clock times the paths of registers without a clock: "h0"']);
});

test('a net, a cell and its output pin are the same point of a path', () => {
  const through = (point) => slacksOf(`${CLOCKED}set_false_path -from {d[0] d[1]} -through ${point} -to y`);
  expect(through('[get_nets n2]')).toEqual(through('u2/Y'));
  expect(through('[get_cells u2]')).toEqual(through('u2/Y'));
  expect(through('u2/Y')).not.toEqual(slacksOf(CLOCKED));
});

test('the least slack of any net is the worst slack, and the critical path has it throughout', () => {
  for (const [name, sdc] of Object.entries(SDC_CASES)) {
    const model = domains();
    const timer = new Timer(model, under(sdc, model));
    const path = timer.criticalPath();
    const { periodNs } = timer.conditions.constraints;
    const slacksNs = Array.from({ length: model.netCount }, (_, net) => timer.slackNs(net, periodNs));
    expect(Math.min(...slacksNs), name).toBeCloseTo(timer.worstSlackNs(), 9);
    for (const { net } of path) expect(timer.slackNs(net), name).toBeCloseTo(0, 9);
    expect(model.isInput(path[0].net) || !!model.libraryCell(model.driverCell(path[0].net)).storage, name).toBe(true);
  }
});

test.for([
  ['set_false_path -from [get_ports nope] -to y', 'get_ports: no port matches "nope"'],
  ['set_false_path -from nope* -to y', 'set_false_path: no clock or port or cell or pin matches "nope*"'],
  ['set_false_path -from u1/Y', 'set_false_path: the pin "u1/Y" starts no path, and is left out'],
  ['set_input_delay -clock nope 9 e', 'set_input_delay: no clock matches "nope"'],
  ['set_output_delay -clock clk 9 e', 'set_output_delay: the port "e" is no output, and is left out'],
  ['set_load -fast 99 y', 'set_load is ignored: its option "-fast" is not supported'],
  [
    'set_input_delay -clock clk -level_sensitive 0.2 e',
    'set_input_delay: its option -level_sensitive is not supported',
  ],
  ['set_max_area 0', 'the command "set_max_area" is not supported, and is ignored'],
  ['set_propagated_clock [all_clocks]', 'set_propagated_clock is ignored: clocks are ideal'],
  ['set_driving_cell -lib_cell NOPE e', 'set_driving_cell: no library cell matches "NOPE"'],
  ['set_wire_load_model -name big', 'set_wire_load_model is ignored: the library has no wire-load model "big"'],
  [
    'create_generated_clock -source e -divide_by 2 div/Q',
    'create_generated_clock is ignored: no clock reaches its -source',
  ],
  ['get_cells -filter {colour == red}', 'get_cells is ignored: the attribute "colour" of a cell is not supported'],
])('"%s" is reported with its line, and changes no slack', ([line, warning]) => {
  expect(notesOf(CLOCKED + line)[0]).toContain(`top.sdc:6: ${warning}`);
  expect(slacksOf(CLOCKED + line)).toEqual(slacksOf(CLOCKED));
});

test.for([
  ['create_clock clk', 'create_clock needs -period'],
  ['create_clock -period 0 clk', 'the period of a clock must be between'],
  ['create_clock -period 1 -waveform {0.6 0.1} clk', 'a clock must rise and then fall'],
  ['set_load 1,5 y', 'set_load takes a number, not "1,5"'],
  ['set_load 1', 'set_load lacks an argument'],
  ['set_input_delay 1 e -clock', '-clock of set_input_delay lacks its value'],
  ['set_units -time parsec', '"parsec" is not a unit for -time'],
  ['for {set i 0} 1 {incr i} {create_clock -period 1 -name c$i}', 'there are more clocks than the limit of 1000'],
])('"%s" is an error', ([line, message]) => {
  expect(() => notesOf(`\n${line}`)).toThrow(`top.sdc:2: ${message}`);
});

test('what is left untimed is said', () => {
  expect(notesOf('create_clock -period 1 clk')).toEqual([
    'top.sdc: no clock times the paths of inputs without a clocked input delay: "clk2" and 7 more',
    'top.sdc: no clock times the paths of outputs without a clocked output delay: "q[0]" and 4 more',
    'top.sdc: no clock times the paths of registers without a clock: "b0" and 1 more',
  ]);
  expect(notesOf('set_load 1 y')).toEqual(['top.sdc: there is no clock and no maximum delay, so no slack is reported']);
});

test('measure gives the slack, names what is missed, and states power at the clock', () => {
  const figuresOf = (sdc) => {
    const model = domains();
    return measure(model, under(sdc, model));
  };
  const slow = CLOCKED.replaceAll('-period 1', '-period 4');
  const [met, missed] = [slow, `${CLOCKED}set_max_fanout 3 top; set_max_capacitance 1 y; set_load 2 y`].map(figuresOf);
  expect(met).toMatchObject({ violations: [], slackNs: 4 - met.delayNs });
  expect(missed.violations).toEqual([
    expect.stringMatching(/^timing is missed by [\d.]+ ns, on the path from c0 to q\[1\]$/),
    'the capacitance limit of 1 fF is missed: net y has 2 fF',
  ]);
  expect(figuresOf(CLOCKED).switchingUw / met.switchingUw).toBeCloseTo(4, 9);
  expect(figuresOf(`${slow}set_case_analysis 0 d*`).switchingUw).toBeLessThan(0.9 * met.switchingUw);
  expect(figuresOf(`${slow}set_max_fanout 2; set_max_transition 0.01 [current_design]`).violations).toEqual([
    expect.stringMatching(/^the transition limit of 0.01 ns is missed: .* the worst of \d+ nets$/),
    'the fanout limit of 2 is missed: net n2 has 3, the worst of 2 nets',
  ]);
});

test('registers that are not mapped yet go by the usual names, and an implicit clock by its future port', () => {
  const model = parseCircuit('.inputs a\n.outputs y\n.latch a s[1] 0\n.latch s[1] y 0\n', 'a.blif');
  expect(found('get_pins {s_reg[1]/CK y_reg/D}', model)).toBe('s_reg[1]/CLK y_reg/D');
  expect(found('all_registers -clock clk', model)).toBe('s_reg[1] y_reg');
});

test('exceptions that combine freely are refused at a limit', () => {
  const stages = Array.from(
    { length: 20 },
    (_, k) => `INV_X1 i${k}(.A(n${k}), .Y(m${k})); NAND2_X1 g${k}(.A(n${k}), .B(m${k}), .Y(n${k + 1}));`,
  );
  const model = parseCircuit(`module m(input n0, output n20); ${stages.join(' ')} endmodule`, 'm.v', bare);
  const sdc = 'set_max_delay 9; for {set k 0} {$k < 20} {incr k} {set_max_delay $k -through i$k/Y}';
  expect(() => new Timer(model, under(sdc, model)).delayNs()).toThrow(/^top.sdc: .* the limit of \d+ classes/);
});
