import { existsSync, readFileSync } from 'node:fs';
import { z } from 'zod';
import { cachePath } from '../../engine/support/cache-path.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import { sha256 } from '../content-hash.ts';
import { adder, datapath, incrementer, multiplier } from './arithmetic.ts';
import { blifOf, type GeneratedCircuit } from './builder.ts';
import { pipelined } from './pipeline.ts';
import { rom } from './rom.ts';
import { decoder, multiplexer, parityTree } from './selection.ts';

/** 16 × 64 or 18 × 16, which is about 45 MB of BLIF. */
export const MAX_ROM_BITS = 2 ** 22;

const count = (least: number, most: number): z.ZodNumber => z.number().int().min(least).max(most);
const pipeline = { stages: count(1, 64).optional(), registerInputs: z.boolean().optional() };

/** The keys by which a suite's case asks for a generated circuit. The limits keep a slip from filling the disk. */
export const generatorSchema = z
  .strictObject({
    rom: z
      .strictObject({ addressBits: count(1, 20), dataBits: count(1, 1024), seed: z.number().int().min(0).optional() })
      .refine(({ addressBits, dataBits }) => 2 ** addressBits * dataBits <= MAX_ROM_BITS, {
        error: `a ROM holds at most ${MAX_ROM_BITS} bits, such as 16 address bits by 64 data bits`,
      }),
    adder: z.strictObject({ bits: count(1, 4096), carry: z.enum(['ripple', 'prefix']).optional(), ...pipeline }),
    multiplier: z.strictObject({ bits: count(2, 256), ...pipeline }),
    incrementer: z.strictObject({ bits: count(2, 4096) }),
    parity: z.strictObject({ bits: count(2, 4096) }),
    decoder: z.strictObject({ addressBits: count(1, 12) }),
    multiplexer: z.strictObject({ selectBits: count(1, 8), dataBits: count(1, 64).optional() }),
    datapath: z.strictObject({ bits: count(2, 128) }),
  })
  .partial();

/** One key is set: `{ adder: { bits: 32, stages: 2 } }`. */
export type GeneratorSpec = z.output<typeof generatorSchema>;

export function generate(spec: GeneratorSpec): GeneratedCircuit {
  if (spec.rom) return rom(spec.rom.addressBits, spec.rom.dataBits, spec.rom.seed ?? 1);
  if (spec.adder) return pipelined(adder(spec.adder.bits, spec.adder.carry), spec.adder);
  if (spec.multiplier) return pipelined(multiplier(spec.multiplier.bits), spec.multiplier);
  if (spec.incrementer) return incrementer(spec.incrementer.bits);
  if (spec.parity) return parityTree(spec.parity.bits);
  if (spec.decoder) return decoder(spec.decoder.addressBits);
  if (spec.multiplexer) return multiplexer(spec.multiplexer.selectBits, spec.multiplexer.dataBits ?? 1);
  if (spec.datapath) return datapath(spec.datapath.bits);
  throw new Error('no generator is named');
}

/** The path of the circuit's BLIF file in the cache. */
export function generatedFile(spec: GeneratorSpec): string {
  const circuit = generate(spec);
  const blif = blifOf(circuit);
  const file = cachePath('generated', sha256(blif).slice(0, 16), `${circuit.name}.blif`);
  if (!existsSync(file) || readFileSync(file, 'utf8') !== blif) writeAtomically(file, blif);
  return file;
}
