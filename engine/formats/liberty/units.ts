import { quoted } from '../../reading/source.ts';
import type { Group } from './group.ts';

/** What one of the file's units is in ours. */
export interface Units {
  readonly ns: number;
  readonly ff: number;
  readonly volt: number;
  readonly fj: number;
  readonly leakageUw: number;
}

const PREFIX_EXPONENTS: Readonly<Record<string, number>> = { '': 0, m: -3, u: -6, n: -9, p: -12, f: -15, a: -18 };

/** A file that names no unit is read in ns, pF, V and nW. */
export function readUnits(library: Group): Units {
  const unit = (attribute: string, base: string, exponent: number): number | undefined => {
    const text = library.text(attribute);
    if (text === undefined) return undefined;
    const match = new RegExp(`^([\\d.]+)[\\s,]*([munpfa]?)${base}$`).exec(text.toLowerCase());
    const size = match ? Number(`${match[1]}e${PREFIX_EXPONENTS[match[2]] - exponent}`) : 0;
    if (size > 0 && Number.isFinite(size)) return size;
    throw library.error(`${attribute} ${quoted(text)} is not a unit`, attribute);
  };
  const ff = unit('capacitive_load_unit', 'f', -15) ?? 1000;
  const volt = unit('voltage_unit', 'v', 0) ?? 1;
  return {
    ns: unit('time_unit', 's', -9) ?? 1,
    ff,
    volt,
    fj: ff * volt * volt,
    leakageUw: unit('leakage_power_unit', 'w', -6) ?? 1e-3,
  };
}

/** The nominal voltage; else that of the operating conditions; else the highest supply; else 1 V. */
export function readVoltageV(library: Group, units: Units): number {
  const corners = library.all('operating_conditions');
  const corner = corners.find(({ name }) => name === library.text('default_operating_conditions')) ?? corners[0];
  const highestSupply = library
    .lists('voltage_map')
    .reduce((highest, [, volts]) => Math.max(highest, Number(volts) || 0), 0);
  return (library.number('nom_voltage') ?? corner?.number('voltage') ?? highestSupply) * units.volt || 1;
}
