import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeBlif } from '../../engine/formats/blif/write.ts';
import { parseCircuit } from '../../engine/frontend/circuit.ts';
import { modelOf } from '../../engine/logic/network.ts';
import { randomNetwork } from '../../engine/testing/netlists.ts';
import { checkEquivalence } from '../../engine/verify/equivalence.ts';
import { reordered } from './reorder.ts';

test('a reordered circuit is another text with the same function', () => {
  const keepsFunction = (seed, ports) => {
    const source = modelOf(randomNetwork(seed, { inputs: 8, gates: 60, outputs: 8, registers: seed % 3 }));
    const blif = writeBlif(source);
    const other = reordered(blif, seed, { ports });
    expect(other === blif).toBe(seed === 1);
    expect(checkEquivalence(source, parseCircuit(other, 'other.blif')).status).toBe('proved');
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 1000 }), fc.boolean(), keepsFunction), { seed: 1, numRuns: 20 });
});
