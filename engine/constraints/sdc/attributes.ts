import { quoted } from '../../reading/source.ts';
import { textOf } from '../tcl/numbers.ts';
import { matchesGlob } from '../tcl/patterns.ts';
import type { Draft } from './draft.ts';
import type { SdcObject } from './objects.ts';
import { Ignored, wordFor } from './statement.ts';

const TEST = /^[\s(]*@?(\w+)\s*(?:(==|!=|=~|!~)\s*(?:"([^"]*)"|([^\s"()]+)))?[\s)]*$/;
const SYNONYMS = new Map([
  ['in', 'input'],
  ['out', 'output'],
  ['1', 'true'],
  ['0', 'false'],
]);

export function attributeOf(draft: Draft, object: SdcObject, attribute: string): string {
  const { objects } = draft;
  const { kind, index } = object;
  const name = attribute.toLowerCase();
  if (name === 'name' && kind === 'pin') return objects.pinNames(index)[0];
  if (name === 'name' || name === 'full_name') return objects.nameOf(object);
  if (name === 'object_class' || name === 'object_type') return kind;
  if ((kind === 'port' || kind === 'pin') && /^(port_|pin_)?direction$/.test(name)) {
    return objects.isInput(object) ? 'input' : 'output';
  }
  if (kind === 'pin' && name === 'lib_pin_name') return objects.pinNames(index)[0];
  if (kind === 'pin' && name === 'is_clock_pin') return String(objects.roleOf(index) === 'clock');
  if (kind === 'pin' && name === 'is_data_pin') return String(objects.roleOf(index) === 'data');
  if (kind === 'cell' && name === 'ref_name') return objects.cells.of(index)?.name ?? '';
  if (kind === 'cell' && name === 'is_sequential') return String(objects.isRegister(index));
  if (kind === 'cell' && name === 'is_hierarchical') return 'false';
  if (kind === 'clock' && name === 'period') return textOf(draft.clocks[index].periodNs / draft.units.ns);
  throw new Ignored(`the attribute ${quoted(attribute)} of a ${wordFor(kind)} is not supported`);
}

/** A filter is comparisons joined by `&&` and `||`. */
export function filtered(draft: Draft, found: readonly SdcObject[], filter: string): SdcObject[] {
  const hasGroups = filter.includes('||') && filter.includes('&&') && filter.includes('(');
  const alternatives = filter.split('||').map((alternative) =>
    alternative.split('&&').map((text) => {
      const test = !hasGroups && text.length < 1000 && TEST.exec(text);
      if (!test) throw new Ignored(`the filter ${quoted(filter)} is not supported`);
      return { attribute: test[1], operator: test[2] ?? '==', wanted: test[3] ?? test[4] ?? 'true' };
    }),
  );
  draft.tcl.spend((found.length * alternatives.flat().length) / 2);
  return found.filter((object) =>
    alternatives.some((tests) =>
      tests.every(({ attribute, operator, wanted }) => {
        const value = attributeOf(draft, object, attribute);
        const isSame =
          value === wanted ||
          value === SYNONYMS.get(wanted.toLowerCase()) ||
          (/^is_|direction$/i.test(attribute) && value === wanted.toLowerCase());
        const holds = isSame || (operator.endsWith('~') && matchesGlob(draft.tcl, wanted, value, false));
        return holds !== operator.startsWith('!');
      }),
    ),
  );
}
