import { z } from 'zod';

/** Of a drawing's JSON. A larger design is drawn more coarsely, so that history stays small. */
export const MAX_DRAWING_BYTES = 256 * 1024;
export const MAX_GRID_SIDE = 64;

/** Lengths are whole multiples of `unitUm`, from the die's lower left corner. */
const length = z.int().min(-1e9).max(1e9);
const size = length.positive();
const name = z.string();
const box = z.tuple([length, length, size, size]);
/** Straight runs: x and y of one end, then of the other. */
const runs = z.array(length).refine((numbers) => numbers.length % 4 === 0, 'expected four numbers for each run');

/** Percentages over the die, row by row from the bottom. */
const grid = z
  .object({
    columns: z.int().min(1).max(MAX_GRID_SIDE),
    rows: z.int().min(1).max(MAX_GRID_SIDE),
    percents: z.array(z.int().nonnegative()),
  })
  .refine(({ columns, rows, percents }) => percents.length === columns * rows, 'expected a value for each square');

/** The picture of a routed layout. The harness makes it; it serves the dashboard, and no figure comes from it. */
export const drawingSchema = z.object({
  format: z.literal('gatewatch-drawing'),
  version: z.literal(1),
  unitUm: z.number().positive(),
  width: size,
  height: size,
  /** Left, bottom, width and height, like every box. */
  core: box,
  cellCount: z.int().nonnegative(),
  /** The share of the core that cells cover. */
  utilisation: z.number().nonnegative(),
  overflowUm: z.number().nonnegative(),
  /** The share of the tracks in use. */
  congestion: grid,
  /** Stands in for the cells of a large design. */
  density: grid.optional(),
  /** The library cells, to which `cells` refers by position. */
  types: z.array(z.tuple([name, z.enum(['logic', 'register'])])),
  cells: z.array(z.tuple([name, z.int().nonnegative(), box])).optional(),
  ports: z.array(z.tuple([name, z.enum(['input', 'output']), length, length])).optional(),
  wires: z.array(z.tuple([name, runs])).optional(),
  /** How many steps at the start of a very long critical path are left out. */
  skippedSteps: z.int().nonnegative(),
  path: z.array(
    z.object({
      net: name,
      /** Absent at an input. */
      cell: z.object({ name, type: name, box }).optional(),
      arrivalNs: z.number(),
      /** The driver's pin. */
      at: z.tuple([length, length]),
      /** The wire on to the next step. */
      runs,
    }),
  ),
});

export type Drawing = z.infer<typeof drawingSchema>;
export type Grid = z.infer<typeof grid>;
export type DrawnBox = z.infer<typeof box>;
