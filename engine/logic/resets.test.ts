import { expect, test } from 'vitest';
import { parseCircuit } from '../frontend/circuit.ts';
import { networkOf } from './lower.ts';
import { findResets } from './resets.ts';

function resetsOf(inputs, body) {
  const network = networkOf(parseCircuit(`.inputs ${inputs}\n.outputs q\n${body.replaceAll('; ', '\n')}\n`, 'm.blif'));
  return findResets(network).map(({ input, active }) => `${network.entity.inputNames[input]}=${active}`);
}

const toggle = (reset, passes) => `.latch n q 3; .names ${reset} q t n; ${passes}01 1; ${passes}10 1`;

test.for([
  ['a reset of either polarity', 'rst t', toggle('rst', 0), ['rst=1']],
  ['a reset whose name misleads', 'rst t', toggle('rst', 1), ['rst=0']],
  ['a reset without a telling name', 'a t', toggle('a', 0), ['a=1']],
  ['a reset behind a synchroniser', 'rst_n t', `.latch rst_n a 3; .latch a b 3; ${toggle('b', 1)}`, ['rst_n=0']],
  ['no reset in a pipeline', 'a b', '.latch n q 3; .names a b n; 11 1', []],
  ['no reset in data that is named like one', 'reset_value', '.latch reset_value q 3', []],
  ['no reset in a burst', 'burst b', '.latch n q 3; .names burst b n; 11 1', []],
])('%s is found', ([, inputs, body, expected]) => {
  expect(resetsOf(inputs, body)).toEqual(expected);
});
