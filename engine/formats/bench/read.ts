import { type Master, NONE } from '../../design/model.ts';
import { ONE, type Register, ZERO } from '../../design/primitives.ts';
import { Draft, GATE_TYPES, gateMaster, MULTIPLEXER } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { lutCover, MAX_LUT_INPUTS } from '../../reading/lookup-table.ts';
import { quoted, type Source } from '../../reading/source.ts';

const PORT = /^(input|output)\s*\((.*)\)$/i;
const GATE = /^([^\s=]+)\s*=\s*([a-z]+)(?:\s+0x([0-9a-f]+))?\s*(?:\((.*)\))?$/i;
const FLIP_FLOP: Register = { kind: 'register', trigger: 'rising', initial: 0 };

const SYNONYMS = new Map([
  ['buff', 'buf'],
  ['inv', 'not'],
  ['nxor', 'xnor'],
]);

/** The ISCAS netlist format, with ABC's additions. */
export function readBench(text: string, source: Source): DraftDesign {
  const top = new Draft(source, source.stem);
  source.mayBeCutOff = true;
  const rails = new Map<string, Master>();
  for (const statement of source.statements(text)) {
    const gate = GATE.exec(statement);
    const port = gate ? null : PORT.exec(statement);
    const names = namesIn(gate ? gate[4] : port?.[2]);
    if ((!gate && names.length !== 1) || names.some((name) => name === '' || /\s/.test(name))) {
      throw source.error(`${quoted(statement)} is wrong or cut off: expected INPUT(a), OUTPUT(y) or y = GATE(a, b)`);
    }
    if (gate) {
      for (const name of names) if (/^(vdd|gnd)$/i.test(name)) rails.set(name, /^v/i.test(name) ? ONE : ZERO);
      addGate(top, { output: gate[1], type: gate[2].toLowerCase(), table: gate[3], inputs: names });
    } else if (port?.[1].toLowerCase() === 'input') top.addInput(names[0]);
    else top.addOutput(names[0]);
  }
  for (const [name, master] of rails) {
    const net = top.net(name);
    if (!top.isDriven(net) && !top.isInput(net)) top.addCell(master, [net]);
  }
  if (top.outputs.length + top.cellCount === 0) throw source.error('the file is cut off: it has no outputs or gates');
  return { top };
}

function namesIn(list: string | undefined): string[] {
  return list?.trim() ? list.split(',').map((name) => name.trim()) : [];
}

interface BenchGate {
  readonly output: string;
  readonly type: string;
  readonly table: string | undefined;
  readonly inputs: readonly string[];
}

function addGate(draft: Draft, gate: BenchGate): void {
  const { type, inputs } = gate;
  // ABC writes every latch as a DFFRSE whose four controls are grounded.
  const isPlain = type === 'dffrse' && inputs.length === 5 && inputs.slice(1).every((name) => name === 'gnd');
  if (isPlain || (type === 'dff' && inputs.length === 1)) {
    draft.addCell(FLIP_FLOP, [draft.net(inputs[0]), NONE, draft.net(gate.output)]);
    return;
  }
  const master = masterOf(gate, draft.source);
  if (!master) throw draft.source.error(`there is no gate ${quoted(type.toUpperCase())} of ${inputs.length} inputs`);
  draft.addCell(
    master,
    [...inputs, gate.output].map((name) => draft.net(name)),
  );
}

function masterOf({ type: written, table, inputs: { length } }: BenchGate, source: Source): Master | undefined {
  const type = SYNONYMS.get(written) ?? written;
  if (table !== undefined)
    return type === 'lut' && length <= MAX_LUT_INPUTS ? lutCover(binaryOf(table), length, source) : undefined;
  if (type === 'mux') return length === 3 ? MULTIPLEXER : undefined;
  if (length === 0) return type === 'vdd' ? ONE : type === 'gnd' ? ZERO : undefined;
  const gate = GATE_TYPES.get(type);
  if (!gate || (length > 1 && (type === 'buf' || type === 'not'))) return undefined;
  return gateMaster(gate[0], length, gate[1]);
}

function binaryOf(hex: string): string {
  return hex.replace(/./g, (digit) => Number.parseInt(digit, 16).toString(2).padStart(4, '0'));
}
