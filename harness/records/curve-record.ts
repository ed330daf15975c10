import { z } from 'zod';

const curveSchema = z.object({
  /** The method that gave these points, such as a flow's name. */
  label: z.string(),
  points: z.array(z.object({ delayNs: z.number().nonnegative(), value: z.number().nonnegative() })).min(1),
});

/** Trade-off curves of one circuit, stored as a JSON file in the store's `curves` folder. */
export const curveRecordSchema = z.object({
  format: z.literal('gatewatch-curves'),
  version: z.literal(1),
  circuit: z.string(),
  /** The library's name. Curves share a chart only within one circuit, library and quantity. */
  library: z.string(),
  /** What each point's `value` is. */
  quantity: z.enum(['powerUw', 'energyFj', 'area']),
  /** ISO 8601. The newest curve of each label is the one shown. */
  createdAt: z.string(),
  /** The commit's hash; null outside a git repository. */
  commit: z.string().nullable(),
  curves: z.array(curveSchema).min(1),
});

export type CurveRecord = z.infer<typeof curveRecordSchema>;
