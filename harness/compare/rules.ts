import { z } from 'zod';
import type { Limit, Rules } from './verdict.ts';

const QUALITY_LIMIT: Limit = { meanPercent: 1, casePercent: 5 };
const TIME_LIMIT: Limit = { meanPercent: 10, casePercent: null };
const NO_LIMIT: Limit = { meanPercent: null, casePercent: null };

const percent = z.number().min(0).nullable();
const limitSchema = z.strictObject({ meanPercent: percent, casePercent: percent }).partial();
type GivenLimit = z.output<typeof limitSchema>;

/** The keys of `gate` that are no metrics. */
export const GATE_SETTINGS = ['reference', 'requireProof', 'maxSeeds'];

export interface GateConfig {
  /** The commit or tag that `drift` compares with. */
  readonly reference?: string;
  readonly requireProof?: boolean;
  /** The most samples that a verdict takes of one case on one side. */
  readonly maxSeeds?: number;
  readonly [metric: string]: GivenLimit | string | boolean | number | undefined;
}

/** The `gate` of gatewatch.config.json. Any other key is the limit of a metric, which the configuration must know. */
export const gateSchema: z.ZodType<GateConfig> = z
  .object({
    power: limitSchema,
    delay: limitSchema,
    area: limitSchema,
    wire: limitSchema,
    time: limitSchema,
    reference: z.string().min(1),
    requireProof: z.boolean(),
    maxSeeds: z.int().min(1).max(1000),
  })
  .partial()
  .catchall(limitSchema);

export const DEFAULT_MAX_SEEDS = 16;

/**
 * Fills in the defaults, also for the `further` metrics that a project has. Run time has a limit only if the rules name
 * it, or with `gateTime`.
 */
export function resolveRules(gate: GateConfig = {}, gateTime = false, further: readonly string[] = []): Rules {
  const given = gate as Record<string, GivenLimit | undefined>;
  return {
    ...Object.fromEntries(further.map((name) => [name, { ...QUALITY_LIMIT, ...given[name] }])),
    power: { ...QUALITY_LIMIT, ...given.power },
    delay: { ...QUALITY_LIMIT, ...given.delay },
    area: { ...QUALITY_LIMIT, ...given.area },
    wire: { ...QUALITY_LIMIT, ...given.wire },
    time: given.time || gateTime ? { ...TIME_LIMIT, ...given.time } : NO_LIMIT,
  };
}
