import { type Register, THREE_STATE } from '../design/primitives.ts';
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
  ['$_TBUF_', (draft, pin) => draft.addGate(THREE_STATE, [pin('A'), pin('E')])],
  ['$_AOI3_', complex('and', 'or', ['AB', 'C'])],
  ['$_OAI3_', complex('or', 'and', ['AB', 'C'])],
  ['$_AOI4_', complex('and', 'or', ['AB', 'CD'])],
  ['$_OAI4_', complex('or', 'and', ['AB', 'CD'])],
]);

/** What the letters after each family's name give: the polarity of a pin, or with `v` the value of the reset. */
const REGISTER_LETTERS = new Map([
  ['DFF', ['C', 'CRv']],
  ['DFFE', ['CE', 'CRvE']],
  ['SDFF', ['CRv']],
  ['SDFFE', ['CRvE']],
  ['SDFFCE', ['CRvE']],
  ['DFFSR', ['CSR']],
  ['DFFSRE', ['CSRE']],
  ['DLATCH', ['E', 'ERv']],
  ['DLATCHSR', ['ESR']],
]);

interface RegisterType {
  readonly family: string;
  /** By pin, `P` or `N`; and under `v`, `0` or `1`. */
  readonly letters: Readonly<Record<string, string | undefined>>;
}

/** Adds the primitives of one of Yosys's own single-bit cells. Returns false if `type` is not one of them. */
export function expandYosysCell(draft: Draft, type: string, name: string | undefined, pin: PinNets): boolean {
  const [logic, register] = [GATES.get(type), registerTypeOf(type)];
  if (logic) draft.join(pin('Y'), logic(draft, pin));
  else if (register) addRegister(draft, register, name, pin);
  else return false;
  return true;
}

function registerTypeOf(type: string): RegisterType | undefined {
  const [, family, given = ''] = /^\$_([A-Z]+)_([NP01]+)_$/.exec(type) ?? [];
  const roles = REGISTER_LETTERS.get(family)?.find((all) => all.replace(/[A-Z]/g, 'P') === shapeOf(given));
  return roles ? { family, letters: Object.fromEntries([...roles].map((role, k) => [role, given[k]])) } : undefined;
}

function shapeOf(letters: string): string {
  return letters.replaceAll('N', 'P').replace(/[01]/g, 'v');
}

function addRegister(draft: Draft, { family, letters }: RegisterType, name: string | undefined, pin: PinNets): void {
  const isLatch = family.startsWith('DLATCH');
  const isSynchronous = family.startsWith('S');
  const choose = (control: string, ifActive: number, otherwise: number): number =>
    letters[control] === 'P'
      ? draft.mux(pin(control), ifActive, otherwise)
      : draft.mux(pin(control), otherwise, ifActive);
  const enabled = (data: number): number => (letters.E && !isLatch ? choose('E', data, pin('Q')) : data);
  const reset = (data: number): number => (isSynchronous ? choose('R', draft.constant(letters.v === '1'), data) : data);
  const next = family === 'SDFFCE' ? enabled(reset(pin('D'))) : reset(enabled(pin('D')));
  const clock = isLatch ? 'E' : 'C';
  const trigger = (isLatch ? (['low', 'high'] as const) : (['falling', 'rising'] as const))[
    Number(letters[clock] === 'P')
  ];
  const master: Register = { kind: 'register', trigger, initial: 3 };
  if (isSynchronous || !letters.R) {
    draft.addCell(master, [next, pin(clock), pin('Q')], name);
    return;
  }
  const active = (control: string): number => {
    if (!letters[control]) return draft.constant(false);
    return letters[control] === 'P' ? pin(control) : draft.not(pin(control));
  };
  const [clear, preset] = (letters.v === '1' ? ['S', 'R'] : ['R', 'S']).map(active);
  draft.addCell({ ...master, asynchronous: true }, [next, pin(clock), clear, preset, pin('Q')], name);
}
