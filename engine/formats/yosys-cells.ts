import type { Draft } from './draft.ts';

/** The net on a pin of the cell being expanded. */
type PinNets = (pin: string) => number;

type Logic = (draft: Draft, pin: PinNets) => number;

function twoInput(kind: 'and' | 'or' | 'xor', inverted: boolean): Logic {
  return (draft, pin) => draft.gate(kind, [pin('A'), pin('B')], inverted);
}

function complex(inner: 'and' | 'or', outer: 'and' | 'or', groups: readonly string[]): Logic {
  return (draft, pin) => {
    const terms = groups.map((group) => draft.gate(inner, [...group].map(pin)));
    return draft.gate(outer, terms, true);
  };
}

const GATES = new Map<string, Logic>([
  ['$_BUF_', (_, pin) => pin('A')],
  ['$_NOT_', (draft, pin) => draft.not(pin('A'))],
  ['$_AND_', twoInput('and', false)],
  ['$_NAND_', twoInput('and', true)],
  ['$_OR_', twoInput('or', false)],
  ['$_NOR_', twoInput('or', true)],
  ['$_XOR_', twoInput('xor', false)],
  ['$_XNOR_', twoInput('xor', true)],
  ['$_ANDNOT_', (draft, pin) => draft.gate('and', [pin('A'), draft.not(pin('B'))])],
  ['$_ORNOT_', (draft, pin) => draft.gate('or', [pin('A'), draft.not(pin('B'))])],
  ['$_MUX_', (draft, pin) => draft.mux(pin('S'), pin('B'), pin('A'))],
  ['$_NMUX_', (draft, pin) => draft.not(draft.mux(pin('S'), pin('B'), pin('A')))],
  ['$_AOI3_', complex('and', 'or', ['AB', 'C'])],
  ['$_OAI3_', complex('or', 'and', ['AB', 'C'])],
  ['$_AOI4_', complex('and', 'or', ['AB', 'CD'])],
  ['$_OAI4_', complex('or', 'and', ['AB', 'CD'])],
]);

const SYNCHRONOUS = /^\$_(?:DFF_[NP]|DLATCH_[NP]|DFFE_[NP]{2}|SDFF_[NP]{2}[01]|SDFFC?E_[NP]{2}[01][NP])_$/;
const ASYNCHRONOUS = /^\$_(?:DFF|ALDFF|DLATCH|SR_)/;

/** Adds the primitives of one of Yosys's own single-bit cells. Returns false if `type` is not one of them. */
export function expandYosysCell(draft: Draft, type: string, name: string | undefined, pin: PinNets): boolean {
  const logic = GATES.get(type);
  if (logic) draft.join(pin('Y'), logic(draft, pin));
  else if (SYNCHRONOUS.test(type)) addRegister(draft, type, name, pin);
  else if (ASYNCHRONOUS.test(type))
    throw draft.source.error(`${type}: ${NO_ASYNCHRONOUS_CONTROL}; run Yosys's dfflibmap or async2sync first`);
  else return false;
  return true;
}

export const NO_ASYNCHRONOUS_CONTROL = 'a register with an asynchronous set or reset is beyond a structural netlist';

/** The letters after the family give the polarity of the clock, the reset (and its value) and the enable. */
function addRegister(draft: Draft, type: string, name: string | undefined, pin: PinNets): void {
  const [, family, letters] = type.split('_');
  const isPositive = letters[0] === 'P';
  if (family === 'DLATCH') {
    const trigger = isPositive ? 'high' : 'low';
    draft.addCell({ kind: 'register', trigger, initial: 3 }, [pin('D'), pin('E'), pin('Q')], name);
    return;
  }
  const choose = (control: string, polarity: string | undefined, ifActive: number, otherwise: number): number =>
    polarity === 'P' ? draft.mux(pin(control), ifActive, otherwise) : draft.mux(pin(control), otherwise, ifActive);
  const enabled = (data: number): number => (family.endsWith('E') ? choose('E', letters.at(-1), data, pin('Q')) : data);
  const reset = (data: number): number =>
    family.startsWith('S') ? choose('R', letters[1], draft.constant(letters[2] === '1'), data) : data;
  const next = family === 'SDFFCE' ? enabled(reset(pin('D'))) : reset(enabled(pin('D')));
  const trigger = isPositive ? 'rising' : 'falling';
  draft.addCell({ kind: 'register', trigger, initial: 3 }, [next, pin('C'), pin('Q')], name);
}
