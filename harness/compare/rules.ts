import { z } from 'zod';
import type { Limit, Rules } from './verdict.ts';

const QUALITY_LIMIT: Limit = { meanPercent: 1, casePercent: 5 };
const TIME_LIMIT: Limit = { meanPercent: 10, casePercent: null };
const NO_LIMIT: Limit = { meanPercent: null, casePercent: null };

const percent = z.number().min(0).nullable();
const limitSchema = z.strictObject({ meanPercent: percent, casePercent: percent }).partial();

/** The `gate` of gatewatch.config.json. `reference` is the commit or tag that `drift` compares with. */
export const gateSchema = z
  .strictObject({
    power: limitSchema,
    delay: limitSchema,
    area: limitSchema,
    wire: limitSchema,
    time: limitSchema,
    reference: z.string().min(1),
  })
  .partial();

/** Fills in the defaults. Run time has a limit only if the rules name it, or with `gateTime`. */
export function resolveRules(given: z.output<typeof gateSchema> = {}, gateTime = false): Rules {
  return {
    power: { ...QUALITY_LIMIT, ...given.power },
    delay: { ...QUALITY_LIMIT, ...given.delay },
    area: { ...QUALITY_LIMIT, ...given.area },
    wire: { ...QUALITY_LIMIT, ...given.wire },
    time: given.time || gateTime ? { ...TIME_LIMIT, ...given.time } : NO_LIMIT,
  };
}
