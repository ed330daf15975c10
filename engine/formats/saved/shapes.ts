/** Whether a block has the shape of its record. This is not zod, which takes longer to load than a region does. */
import { ORIENTATIONS } from '../../design/placement.ts';
import { isWellFormed, WORD_OPERATORS, type Word, wordMaster } from '../../design/word.ts';
import { LIMITS } from '../../support/limits.ts';
import type { Contents, MasterRecord, Page, WireRecord } from './records.ts';

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const flag: Check = (value) => typeof value === 'boolean';
const number: Check = (value) => typeof value === 'number';
const within =
  (least: number, most: number): Check =>
  (value) =>
    Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
const count = within(0, LIMITS.designItems);
const indexOrNone = within(-1, LIMITS.designItems);
const position = within(0, 2 ** 32);
const oneOf =
  (...values: readonly unknown[]): Check =>
  (value) =>
    values.includes(value);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

function shape<Value>(checks: Record<string, Check>, isSound: (value: Value) => boolean = () => true): Check {
  const entries = Object.entries(checks);
  return (value) => isObject(value) && entries.every(([key, check]) => check(value[key])) && isSound(value as Value);
}

const attributes: Check = (value) =>
  isObject(value) && Object.values(value).every((item) => text(item) || number(item));
const box = shape<Record<string, number>>(
  { left: number, bottom: number, right: number, top: number },
  ({ left, bottom, right, top }) => left <= right && bottom <= top,
);
const points = listOf(shape({ x: number, y: number }));
const link = { offset: position, length: position };
const pageLink = shape({ ...link, box });
const bound = within(-(2 ** 31), 2 ** 31);
const bounds = shape<Record<string, number>>(
  { left: bound, right: bound },
  ({ left, right }) => Math.abs(left - right) < LIMITS.busBits,
);
const port = shape({
  name: text,
  direction: oneOf('input', 'output'),
  range: optional(bounds),
  isInout: optional(flag),
});
const boundary = shape({ instance: text, module: text, port });

const ROLE_INPUTS: Record<string, number> = { 'dont-care': 0, break: 1, 'three-state': 2 };
const MASTERS = [
  shape<{ role?: string; inputCount: number }>(
    {
      kind: oneOf('and', 'or', 'xor'),
      inputCount: count,
      inverted: flag,
      role: oneOf(undefined, ...Object.keys(ROLE_INPUTS)),
    },
    ({ role, inputCount }) => role === undefined || ROLE_INPUTS[role] === inputCount,
  ),
  shape({
    kind: oneOf('register'),
    trigger: oneOf('rising', 'falling', 'high', 'low'),
    initial: within(0, 3),
    asynchronous: optional(flag),
  }),
  shape<Word>(
    {
      kind: oneOf('word'),
      operator: oneOf(...Object.keys(WORD_OPERATORS)),
      operands: listOf(shape({ width: count, signed: flag })),
      width: within(1, LIMITS.busBits),
    },
    (word) => isWellFormed(word) && wordMaster(word.operator, word.operands, word.width).inputCount === word.inputCount,
  ),
  shape<MasterRecord & { kind: 'cover' }>(
    { kind: oneOf('cover'), inputCount: count, cubeCount: count, cubes: text, inverted: flag },
    ({ inputCount, cubeCount, cubes }) => cubes.length === inputCount * cubeCount && !/[^012]/.test(cubes),
  ),
  shape({ kind: oneOf('library'), name: text, pins: listOf(text) }),
  shape({ kind: oneOf('model'), model: count }),
];

const wire = shape<WireRecord>(
  {
    parents: listOf(indexOrNone),
    resistancesKohm: listOf(number),
    capacitancesFf: listOf(number),
    taps: listOf(shape({ node: count, cell: indexOrNone, index: count })),
    pointsUm: optional(listOf(number)),
  },
  ({ parents, resistancesKohm, capacitancesFf, taps, pointsUm }) =>
    parents.length > 0 &&
    [resistancesKohm.length, capacitancesFf.length, (pointsUm?.length ?? 2 * parents.length) / 2].every(
      (length) => length === parents.length,
    ) &&
    parents.every((parent, node) => parent < node && (node === 0 || parent >= 0)) &&
    taps.every(({ node }) => node < parents.length),
);

const named = { id: count, name: optional(text), attributes: optional(attributes) };

export const isPage = shape({
  cells: listOf(
    shape({
      ...named,
      master: count,
      nets: listOf(indexOrNone),
      line: position,
      box: optional(box),
      orientation: oneOf(undefined, ...ORIENTATIONS),
    }),
  ),
  nets: listOf(shape({ ...named, pins: count, wire: optional(wire), isWidelySpaced: optional(flag) })),
  below: listOf(pageLink),
  buses: optional(listOf(shape({ name: text, nets: listOf(indexOrNone), boundary: optional(boundary) }))),
}) as (value: unknown) => value is Page;

export const isContents = listOf(
  shape({
    name: text,
    ports: listOf(port),
    file: optional(text),
    attributes,
    cellCount: count,
    netCount: count,
    outputs: listOf(indexOrNone),
    masters: listOf((value) => MASTERS.some((check) => check(value))),
    dontCare: optional(count),
    floor: optional(shape({ die: box, core: box, rowCount: count, inputs: points, outputs: points })),
    unplaced: shape(link),
    tree: optional(pageLink),
  }),
) as (value: unknown) => value is Contents;
