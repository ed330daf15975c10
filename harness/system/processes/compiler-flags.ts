import { setFlagsFromString } from 'node:v8';

/**
 * V8's defaults suit a server that runs for days. A synthesis passes through thousands of functions that are each hot for
 * a moment, and would spend up to half of its processor time compiling them. These flags change no result.
 */
const FLAGS = [
  '--interrupt-budget=500000',
  '--always-sparkplug',
  '--max-inlined-bytecode-size-cumulative=250',
  '--no-turbo-loop-peeling',
  '--semi-space-growth-factor=16',
  '--no-parallel-scavenge',
];

export function tuneCompiler(): void {
  // Later versions have a quicker compiler for such code, and complain of flags that they have dropped.
  if (process.versions.v8.startsWith('11.3.')) for (const flag of FLAGS) setFlagsFromString(flag);
}
