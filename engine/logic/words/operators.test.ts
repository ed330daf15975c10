import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { needTools } from '../../testing/judges.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { networkOf } from '../lower.ts';
import { expectSameInIcarus, readRtlText, useInstalledYosys } from './testing/icarus.ts';

const INPUTS = [1, 2, 3, 5, 8, 11].flatMap((width) => [
  { name: `u${width}`, width, type: '' },
  { name: `s${width}`, width, type: 'signed' },
]);
const BINARY = '+ - * / % << >> <<< >>> < <= > >= == != === !== & | ^ ~^ && ||'.split(' ');
const UNARY = '- ~ ! & | ^ ~& ~| ~^ $signed $unsigned'.split(' ');

const input = fc.constantFrom(...INPUTS.map(({ name }) => name));
const constant = fc
  .tuple(fc.integer({ min: 1, max: 9 }), fc.constantFrom('', 's'), fc.nat(511))
  .map(([width, sign, value]) => `${width}'${sign}d${value % 2 ** width}`);
const leaf = fc.oneof({ weight: 4, arbitrary: input }, constant);
const selection = fc
  .tuple(
    fc.constantFrom('u11', 'up', 'high'),
    fc.constantFrom('u2', 'u3', 'u5', 's3', 's5'),
    fc.constantFrom('', '+: 3', '-: 2'),
  )
  .map(([word, index, part]) => `${word}[${index} ${part}]`);
const binary = (operators, operand) =>
  fc.tuple(operand, fc.constantFrom(...operators), operand).map((parts) => `(${parts.join(' ')})`);
// Under a negative exponent Icarus takes an unsigned base of all ones for −1, against the standard.
const powers = fc
  .tuple(leaf, leaf)
  .map(([base, exponent]) => `${base.includes('s') ? base : `{1'b0, ${base}}`} ** ${exponent}`);
// `===` would see an x that gates do not have.
const nested = (operand) =>
  fc.oneof(
    {
      weight: 4,
      arbitrary: binary(
        BINARY.filter((operator) => !/^[=!]==$/.test(operator)),
        operand,
      ),
    },
    fc.tuple(fc.constantFrom(...UNARY), operand).map(([operator, a]) => `(${operator}(${a}))`),
    fc.tuple(operand, operand, operand).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    operand,
  );
const sums = (depth) => (depth === 0 ? leaf : fc.oneof(binary(['+', '+', '-', '*'], sums(depth - 1)), leaf));

/** Every expression goes to an output of its own, some by way of a wire of another width and sign. */
function moduleOf(expressions, seed) {
  const shape = fc.tuple(
    fc.integer({ min: 1, max: 14 }),
    fc.integer({ min: 1, max: 14 }),
    fc.boolean(),
    leaf,
    fc.nat(2),
  );
  const shapes = fc.sample(shape, { seed, numRuns: expressions.length });
  const ports = [
    ...INPUTS.map(({ name, width, type }) => `input ${type} [${width - 1}:0] ${name}`),
    'input [0:8] up, input [12:4] high',
    ...shapes.map(([width], k) => `output [${width - 1}:0] y${k}`),
  ];
  const lines = shapes.map(([, width, isSigned, addend, style], k) =>
    style > 0
      ? `assign y${k} = ${expressions[k]};`
      : `wire ${isSigned ? 'signed' : ''} [${width - 1}:0] w${k} = ${expressions[k]}; assign y${k} = w${k} + ${addend};`,
  );
  return `module random(${ports.join(',\n')});\n${lines.join('\n')}\nendmodule\n`;
}

function someExpressions(seed) {
  const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns });
  return [
    ...BINARY.flatMap((operator, k) => fc.sample(binary([operator], leaf), { seed: seed + k, numRuns: 3 })),
    ...sample(powers, 8),
    ...sample(nested(nested(fc.oneof(leaf, leaf, selection))), 40),
    ...sample(selection, 12),
    ...sample(sums(2), 30),
  ];
}

/** More rounds: GATEWATCH_RTL_ROUNDS=50. */
const ROUNDS = Number(process.env.GATEWATCH_RTL_ROUNDS ?? 1);

test.for(range(ROUNDS).flatMap((round) => ['prefix', 'ripple'].map((adders, k) => [adders, 200 * round + 100 * k])))(
  'random operators, widths and signs agree with Icarus, with %s adders (seed %i)',
  { timeout: 120_000 },
  ([adders, seed], context) => {
    needTools(context, 'iverilog');
    const matters = (expression) => adders === 'prefix' || / [-+/%<>]=? /.test(expression);
    const rtl = moduleOf(
      someExpressions(seed)
        .filter(matters)
        .slice(0, adders === 'prefix' ? undefined : 40),
      seed,
    );
    expectSameInIcarus(rtl, readRtlText(rtl, { adders }), { steps: 64, leastKnown: 0.8 });
  },
);

test('prefix adders and carry-save trees are shallow, and ripple adders small', (context) => {
  useInstalledYosys(context);
  const graphOf = (ports, expression, adders) =>
    networkOf(readRtlText(`module m(${ports}); assign y = ${expression}; endmodule`, { adders })).aig;
  const adder = 'input [63:0] a, b, c, d, output [63:0] y';
  expect(graphOf(adder, 'a + b').depth).toBeLessThanOrEqual(15);
  expect(graphOf(adder, 'a + b', 'ripple').andCount).toBeLessThanOrEqual(7 * 64);
  // Three adders in a row would be 45 deep.
  expect(graphOf(adder, 'a + b - c + d').depth).toBeLessThanOrEqual(24);
  expect(
    graphOf('input signed [15:0] a, b, input signed [31:0] c, output [31:0] y', 'a * b + c').depth,
  ).toBeLessThanOrEqual(34);
  expect(graphOf('input [15:0] a, output [15:0] y', 'a * 255').andCount).toBeLessThanOrEqual(
    graphOf('input [15:0] a, b, output [15:0] y', 'a - b').andCount,
  );
  expect(graphOf('input [15:0] a, output [15:0] y', 'a / 8 + a % 1').andCount).toBe(0);
});

test('an x is free in a proof, but only where the RTL gives it', (context) => {
  useInstalledYosys(context);
  const circuit = (last, fallback) =>
    readRtlText(`module m(input [1:0] s, input [2:0] a, b, output reg y, output [2:0] q, output p);
      always @* case (s) 0: y = a[0]; 1: y = a[1]; 2: y = ${last}; default: y = ${fallback}; endcase
      assign q = ${fallback === "1'bx" ? 'a / b' : 'b ? a / b : 5'}, p = ${fallback === "1'bx" ? 'a[s]' : 's < 3 ? a[s] : b[0]'};
    endmodule`);
  const open = circuit('a[2]', "1'bx");
  expect(checkEquivalence(open, circuit('a[2]', 'b[1]')).status).toBe('proved');
  expect(checkEquivalence(open, circuit('b[2]', 'b[1]')).status).toBe('mismatch');
  expect(checkEquivalence(circuit('a[2]', 'b[1]'), open).status).toBe('mismatch');
});
