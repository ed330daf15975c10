import { existsSync } from 'node:fs';
import { MEASUREMENT_VERSION } from '../../engine/analysis/measure.ts';
import { ROUTER_VERSION } from '../../engine/physical/routing/version.ts';
import { contentHash } from '../../suites/content-hash.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { shortHash } from '../records/hash.ts';
import { codeHash } from './code-hash.ts';

/**
 * `TASK-yVERSION`, and then `-rVERSION` for an answer that was measured with routed wires. The first part says what the
 * engine was asked for, the rest how its answer was measured. So figures with wires never meet figures without.
 */
export function caseKey(prepared: PreparedCase, hasWires = prepared.layout): string {
  const { circuitHash, libraryHash, conditions, goal, effort, extrasHash, maxDelayNs, layout, reset } = prepared;
  const { saifScope, saifWindow } = prepared;
  const { dontUse = [], driver, loadFf, clockMhz, wireLoad } = conditions;
  const always = [circuitHash, libraryHash, dontUse.toSorted(), driver, loadFf, clockMhz, goal, effort];
  // A setting that is not used leaves the key as it was before the setting existed.
  const used = Object.entries({ extrasHash, maxDelayNs, layout, wireLoad, reset, saifScope, saifWindow }).filter(
    ([, value]) => value !== undefined,
  );
  return `${shortHash(...always, ...used)}-y${MEASUREMENT_VERSION}${hasWires ? `-r${ROUTER_VERSION}` : ''}`;
}

/** A netlist made under one key is a fair answer under any key of the same task. */
export function taskOfKey(key: string): string {
  return key.split('-')[0];
}

export function goldenHash({ goldenFile }: PreparedCase): string | undefined {
  return existsSync(goldenFile) ? shortHash(contentHash(goldenFile)) : undefined;
}

/** It moves with any edit to checking or measuring, also one that should have raised the version and did not. */
export function yardstickHash(): string {
  return codeHash('harness/run/judge.js');
}
