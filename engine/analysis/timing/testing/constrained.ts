import { parseSdc } from '../../../constraints/sdc/read.ts';
import type { Conditions } from '../../../design/conditions.ts';
import type { Model } from '../../../design/model.ts';
import { parseCircuit } from '../../../frontend/circuit.ts';
import { loadConditions } from '../../../frontend/load-conditions.ts';

/** The built-in library, with nothing on the ports. */
export const bare = { ...loadConditions(), driver: undefined, loadFf: 0 };

export function under(sdc: string, model: Model, conditions: Conditions = bare, notes: string[] = []): Conditions {
  return parseSdc(sdc, 'top.sdc', { conditions, model, onNote: (note) => notes.push(note), environment: { P: '2' } });
}

/** Two clocks, a divider, a clock multiplexer, a register on the falling edge, and paths that part and meet again. */
export const DOMAINS = `module top(clk, clk2, sel, en, d, e, q, y, z, w);
  input clk, clk2, sel, en, e;
  input [3:0] d;
  output [1:0] q;
  output y, z, w;
  wire ck, ckn, ckm, half, halfn, a0, a1, b0, c0, m0, h0, n1, n2, n3, n4, n5, n6, n7, n8, n9, s1, s2, s3;
  BUF_X4 cbuf(.A(clk), .Y(ck));
  INV_X1 cinv(.A(ck), .Y(ckn));
  MUX2_X1 cmux(.A(ck), .B(clk2), .S(sel), .Y(ckm));
  DFF_X1 div(.D(e), .CK(ck), .Q(half));
  NAND2_X1 u1(.A(d[0]), .B(d[1]), .Y(n1));
  XOR2_X1 u2(.A(n1), .B(d[2]), .Y(n2));
  NOR2_X1 u3(.A(n2), .B(a1), .Y(n3));
  DFF_X1 ra0(.D(n2), .CK(ck), .Q(a0));
  INV_X1 slow1(.A(a0), .Y(s1));
  BUF_X1 slow2(.A(s1), .Y(s2));
  BUF_X1 slow3(.A(s2), .Y(s3));
  MUX2_X1 u4(.A(s3), .B(d[3]), .S(en), .Y(n4));
  DFF_X2 ra1(.D(n4), .CK(ck), .Q(a1));
  AOI21_X1 u5(.A1(n4), .A2(b0), .B(n3), .Y(n5));
  DFF_X1 rb0(.D(n5), .CK(clk2), .Q(b0));
  NAND3_X1 u6(.A(b0), .B(a1), .C(c0), .Y(n6));
  DFF_X1 rc0(.D(n6), .CK(ckn), .Q(c0));
  XOR2_X1 u7(.A(m0), .B(en), .Y(n7));
  NAND2_X1 u8(.A(n7), .B(s2), .Y(n8));
  DFF_X1 rm0(.D(n8), .CK(ckm), .Q(m0));
  NOR2_X1 u9(.A(h0), .B(a0), .Y(n9));
  DFF_X1 rh0(.D(n9), .CK(half), .Q(h0));
  BUF_X1 o0(.A(n5), .Y(q[0]));
  INV_X1 o1(.A(c0), .Y(q[1]));
  NAND2_X1 o2(.A(n2), .B(e), .Y(y));
  AND2_X1 o3(.A(m0), .B(h0), .Y(z));
  INV_X1 o4(.A(b0), .Y(w));
endmodule`;

export const domains = (): Model => parseCircuit(DOMAINS, 'top.v', bare);

export const CLOCKED = `create_clock -period 1 [get_ports clk]
create_clock -name other -period 1 [get_ports clk2]
set data [get_ports {sel en e d[*]}]
set_input_delay -clock clk 0.2 $data
set_output_delay -clock clk 0.3 [all_outputs]
`;

/** Each is a whole file for `DOMAINS`. */
export const SDC_CASES: Record<string, string> = Object.fromEntries(
  Object.entries({
    'clocks and port delays': '',
    'unequal periods': 'create_clock -name other -period 1.5 [get_ports clk2]',
    waveforms:
      'create_clock -name other -period 2 -waveform {0.3 1.7} clk2\ncreate_clock -period 1 -waveform {0.1 0.8} clk',
    'a virtual clock':
      'create_clock -name v -period 0.5\nset_input_delay -clock v 0.1 d*\nset_output_delay -clock v 0.15 q',
    'two clocks on one port': 'create_clock -name extra -period 0.75 -add clk2',
    'a divided clock': 'create_generated_clock -name g -source clk -divide_by 2 div/Q',
    'a clock divided by three': 'create_generated_clock -name g -source clk -divide_by 3 -invert div/Q',
    'a multiplied clock':
      'create_generated_clock -name g -source [get_pins div/CK] -multiply_by 2 -duty_cycle 30 div/Q',
    'a clock by edges': 'create_generated_clock -name g -source clk -edges {2 3 6} -edge_shift {0.1 0 0.1} div/Q',
    'network latency':
      'set_clock_latency 0.15 clk\nset_clock_latency -fall 0.05 [get_clocks clk]\nset_clock_latency 0.4 other',
    'early and late latency':
      'set_clock_latency -max 0.2 [get_clocks clk]\nset_clock_latency -min 0.1 [get_clocks clk]',
    'source latency':
      'set_clock_latency -source -late 0.3 [get_clocks clk]\nset_clock_latency -source -early 0.2 [get_clocks clk]',
    'latency on pins': 'set_clock_latency 0.1 [get_clocks clk]\nset_clock_latency 0.25 [get_pins {ra1/CK cinv/Y}]',
    'latency that delays include': `set_clock_latency 0.1 [get_clocks clk]\nset_clock_latency -source 0.07 [get_clocks clk]
      set_input_delay -clock clk -source_latency_included 0.5 d*\nset_input_delay -clock clk -network_latency_included 0.6 e`,
    uncertainty:
      'set_clock_uncertainty 0.05 [get_clocks clk]\nset_clock_uncertainty -setup 0.08 other\nset_clock_uncertainty -hold 0.5 other',
    'uncertainty between clocks':
      'set_clock_uncertainty 0.05 [all_clocks]\nset_clock_uncertainty -from clk -to other 0.2\nset_clock_uncertainty -rise_from clk -fall_to clk 0.11',
    'uncertainty on a pin': 'set_clock_uncertainty 0.05 [all_clocks]\nset_clock_uncertainty 0.12 [get_pins ra1/CK]',
    'clock transition':
      'set_clock_transition 0.2 [get_clocks clk]\nset_clock_transition -max 0.3 other\nset_clock_transition -min 0.1 other',
    'delays by edge and bound':
      'set_input_delay -clock clk -rise 0.6 {d[0]}\nset_input_delay -clock clk -min 0.9 e\nset_output_delay -clock clk -max -fall 0.5 q*',
    'negative delays': 'set_input_delay -clock clk -0.1 $data\nset_output_delay -clock clk -0.25 [all_outputs]',
    'delays on falling clocks':
      'set_input_delay -clock clk -clock_fall 0.1 e\nset_output_delay -clock other -clock_fall 0.1 w',
    'added delays':
      'set_input_delay -clock clk -clock_fall -add_delay 0.1 {d[2]}\nset_output_delay -clock other -add_delay 0.45 {q[1] z}',
    loads: 'set_load 30 [all_outputs]\nset_load -wire_load 10 [get_ports y]\nset_load -rise 60 [get_ports w]',
    'a load on a net': 'set_load 25 [get_nets {n2 s1}]',
    'a driving cell': 'set_driving_cell -lib_cell INV_X1 $data\nset_load 20 [get_ports {d[0]}]',
    'a driving cell with pins and slews':
      'set_driving_cell -lib_cell NAND2_X1 -from_pin B -pin Y -input_transition_rise 0.4 -input_transition_fall 0.1 $data',
    'input transition': 'set_input_transition 0.3 $data\nset_input_transition -fall 0.7 [get_ports d]',
    'a drive': 'set_drive 20 $data',
    'false paths from':
      'set_false_path -from [get_cells ra0]\nset_false_path -from {d[0] d[1]}\nset_false_path -from [get_pins rb0/CK]',
    'false paths to':
      'set_false_path -to [get_pins ra1/D]\nset_false_path -to [get_ports y]\nset_false_path -rise_to rb0/D\nset_false_path -hold -to w',
    'false paths between clocks':
      'set_false_path -from [get_clocks clk] -to other\nset_false_path -fall_from [get_clocks clk]',
    'false paths through':
      'set_false_path -through slow2/Y -through u5/A1\nset_false_path -from {d[0] d[1]} -through [get_pins u2/Y] -to y',
    'false paths through edges':
      'set_false_path -rise_through slow1/Y\nset_false_path -fall_through u2/A\nset_false_path -rise_from e',
    'false paths from a clock through a pin':
      'set_false_path -from [get_clocks clk] -through u5/Y\nset_false_path -from other -to w',
    'multicycle paths':
      'set_multicycle_path 2 -setup -from ra0\nset_multicycle_path 1 -hold -from ra0\nset_multicycle_path 3 -to [get_ports q]',
    'multicycle paths between clocks': `create_clock -name other -period 2 clk2
      set_multicycle_path 2 -start -from [get_clocks clk] -to other\nset_multicycle_path 3 -end -from other -to [get_clocks clk]`,
    'the order of exceptions': `set_multicycle_path 4 -from [get_clocks clk]\nset_multicycle_path 2 -through u4/Y\nset_multicycle_path 3 -to rb0/D
      set_multicycle_path 5 -to y\nset_max_delay 0.7 -to y\nset_false_path -to w\nset_max_delay 0.1 -from rb0 -to w`,
    'a restated exception':
      'set_multicycle_path 2 -to y\nset_multicycle_path 3 -to y\nset_max_delay 0.2 -to z\nset_max_delay 0.6 -to z',
    'maximum delays':
      'set_clock_latency 0.1 [get_clocks clk]\nset_clock_uncertainty 0.03 [all_clocks]\nset_max_delay 0.4 -from [get_ports d*] -to y\nset_max_delay 0.3 -from ra0 -to rb0/D\nset_max_delay 0.2 -from rc0',
    'a maximum delay without latency':
      'set_clock_latency 0.1 [get_clocks clk]\nset_clock_latency 0.3 other\nset_max_delay 0.3 -ignore_clock_latency -from ra0 -to rb0/D',
    'clock groups':
      'create_clock -name other -period 0.7 clk2\nset_clock_groups -name g -asynchronous -group clk -group other',
    'one clock group':
      'create_clock -name other -period 0.7 clk2\nset_clock_groups -name g -logically_exclusive -group other',
    'case analysis': 'set_case_analysis 1 en\nset_case_analysis 0 {d[0]}',
    'case analysis on a clock multiplexer': 'create_clock -name other -period 0.7 clk2\nset_case_analysis 0 sel',
    'case analysis on pins': 'set_case_analysis 0 u6/A\nset_case_analysis 1 ra1/Q',
    'disabled arcs':
      'set_disable_timing -from A -to Y [get_cells u4]\nset_disable_timing [get_cells u1]\nset_disable_timing [get_pins u8/B]',
    'disabled ports, registers and library cells':
      'set_disable_timing [get_ports e]\nset_disable_timing -from CK -to Q [get_cells ra0]\nset_disable_timing [get_lib_cells */XOR2_X1]',
    derates:
      'set_driving_cell -lib_cell INV_X1 $data\nset_timing_derate -late -data 1.2\nset_timing_derate -early -data 0.8',
    'derates by kind and cell':
      'set_timing_derate -late -data -cell_delay 1.1\nset_timing_derate -late -cell_check 1.5\nset_timing_derate -late -cell_delay 2 [get_cells slow*]',
  }).map(([name, lines]) => [name, CLOCKED + lines]),
);
SDC_CASES['no clock'] = 'set_max_delay 0.3 -from [get_ports {d* e}] -to [get_ports y]';
SDC_CASES['ports without delays'] =
  'create_clock -period 1 clk\ncreate_clock -period 1 clk2\nset_max_delay 0.5 -from {d[3]}';
SDC_CASES['delays without a clock'] =
  `create_clock -period 1 clk\nset_input_delay 0.2 {d* e}\nset_output_delay 0.1 y\nset_max_delay 0.6 -to y`;
