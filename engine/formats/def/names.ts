import type { Model } from '../../design/model.ts';
import type { NetlistNames, NetName } from '../verilog/names.ts';

/** The NONDEFAULTRULE of widely spaced nets. */
export const WIDE_RULE = 'wide_spacing';

/** The input bits and then the output bits, as the Verilog netlist names them. */
export function portBitsOf(model: Model, names: NetlistNames): NetName[] {
  return [...Array.from(model.inputs, (net) => names.nets[net] as NetName), ...names.outputs];
}
