/** Settles a module's ports once its cells are known: which are supplies, and which `inout` ports are driven. */
import { bitsByPort, type Port } from '../design/ports.ts';
import type { Draft } from './draft.ts';

const RAIL = '(?:[adp]|io)?(?:v(?:dd|ss|cc|ee|pwr|gnd|pb|nb|nw|pw|bp|bn|bb|pp|sub|neg)|gnd)';
const SUPPLY = new RegExp(`^(${RAIL}\\w*|(ka|lowlv)?pwr|power|ground|vswitch)$`, 'i');
/** `vccd1` is a rail for certain, while `vdd_ok` may be a signal. */
const PLAIN_SUPPLY = new RegExp(`^${RAIL}[a-z]{0,2}\\d*$`, 'i');
const GROUND = /ss|gnd|ee|nb|bn|pw\d*$|bb|sub|neg/i;

/** Ends the name of the output that carries what an inner module drives on to one of its `inout` ports. */
export const DRIVE = '$drive';

export function isSupplyName(name: string): boolean {
  return SUPPLY.test(name);
}

/** A module's interface, with the draft's net for each bit. */
export interface Interface {
  readonly ports: readonly Port[];
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/**
 * Supplies are left out. Whatever drives an `inout` port drives an output instead, which in an inner module has a name
 * of its own, for the parent to put on their bus. A black box may drive any of its `inout` ports.
 */
export function interfaceOf(draft: Draft, place: 'top' | 'inner' | 'box'): Interface {
  if (draft.supplyNets.size === 0 && !draft.ports.some(({ isInout }) => isInout)) return draft;
  const given = bitsByPort(draft.ports, [...draft.inputs, ...draft.outputs]);
  const drivers = draft.detachDrivers(given.flatMap(([{ isInout }, nets]) => (isInout ? nets : [])));
  const signals = draft.sourcesOf([...draft.outputs, ...drivers.values()], { withPins: true });
  const rails = draft.sourcesOf(draft.supplyNets);
  const isSupply = ({ name, direction, isInout }: Port, nets: readonly number[]): boolean => {
    if (direction === 'output' || nets.some((net) => drivers.has(net))) return false;
    if (nets.some((net) => signals.has(net))) return isInout === true && PLAIN_SUPPLY.test(name);
    return nets.some((net) => rails.has(net)) || (isInout === true && isSupplyName(name));
  };
  const kept = given.flatMap(([port, nets]): [Port, number[]][] => {
    const { name, isInout, ...plain } = port;
    if (isSupply(port, nets)) {
      if (place === 'top') draft.source.note(`port ${name} is a supply, and is left out`, draft.line);
      for (const net of nets) if (signals.has(net)) draft.join(net, draft.constant(!GROUND.test(name)));
      return [];
    }
    const input = place === 'inner' ? { name, ...plain } : port;
    if (!isInout || (place !== 'box' && !nets.some((net) => drivers.has(net)))) return [[input, nets]];
    const output: Port = { ...input, name: place === 'inner' ? name + DRIVE : name, direction: 'output' };
    return [
      [input, nets],
      [output, nets.map((net) => drivers.get(net) ?? draft.floating())],
    ];
  });
  const netsOf = (side: Port['direction']): number[] =>
    kept.flatMap(([port, nets]) => (port.direction === side ? nets : []));
  return { ports: kept.map(([port]) => port), inputs: netsOf('input'), outputs: netsOf('output') };
}
