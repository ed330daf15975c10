import { existsSync } from 'node:fs';
import { YARDSTICK_VERSION } from '../../engine/flows/measure.ts';
import { contentHash } from '../../suites/content-hash.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { shortHash } from '../store/hash.ts';
import { codeHash } from './code-hash.ts';

/** `TASK-yVERSION`. The first part says what the engine was asked for, the second how its answer was measured. */
export function caseKey({ circuitHash, libraryHash, conditions, goal, effort }: PreparedCase): string {
  const { dontUse = [], driver, loadFf, clockMhz } = conditions;
  const task = shortHash(circuitHash, libraryHash, dontUse.toSorted(), driver, loadFf, clockMhz, goal, effort);
  return `${task}-y${YARDSTICK_VERSION}`;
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
  return codeHash('harness/running/judge.js');
}
