import type { Model } from '../../../engine/design/model.ts';
import { parseCircuit, readCircuit } from '../../../engine/frontend/circuit.ts';
import { range } from '../../../engine/support/arrays.ts';
import { findData } from '../../../suites/data.ts';
import { dataFiles } from '../../../suites/data-sources.ts';
import { generatedFile } from '../../../suites/generators/generate.ts';

const COLLECTIONS = ['mcnc', 'lgsynth91', 'lgsynth93'];

/** A benchmark by its name, `romAxD` for a random ROM, or `mA-B` for a multiplier. */
export async function circuitNamed(name: string): Promise<Model> {
  const [first, second] = (name.match(/\d+/g) ?? []).map(Number);
  if (/^rom\d+x\d+$/.test(name)) return readCircuit(generatedFile({ rom: { addressBits: first, dataBits: second } }));
  if (/^m\d+-\d+$/.test(name)) return parseCircuit(multiplierTable(first, second), `${name}.pla`);
  const known = new Set(dataFiles().map((file) => file.name));
  const choices = COLLECTIONS.map((collection) => `${collection}/${name}.blif`);
  const [file] = await findData([choices.find((choice) => known.has(choice)) ?? choices[0]]);
  return readCircuit(file);
}

/** The thesis's multipliers have thousands of gates, and double with each input bit (table 8.3): they are tables. */
function multiplierTable(bitsA: number, bitsB: number): string {
  const width = bitsA + bitsB;
  const digits = (value: number): string =>
    range(width)
      .map((bit) => (value >> bit) & 1)
      .join('');
  const names = (word: string, bits: number): string =>
    range(bits)
      .map((bit) => `${word}${bit}`)
      .join(' ');
  const rows = range(2 ** width).map((row) => `${digits(row)} ${digits((row % 2 ** bitsA) * (row >> bitsA))}`);
  const header = [
    `.i ${width}`,
    `.o ${width}`,
    `.ilb ${names('a', bitsA)} ${names('b', bitsB)}`,
    `.ob ${names('p', width)}`,
  ];
  return [...header, ...rows, '.e\n'].join('\n');
}
