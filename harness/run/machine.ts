import { cpus } from 'node:os';
import { shortHash } from '../records/hash.ts';
import type { Machine } from '../records/run-record.ts';

/**
 * The host's name is left out, because CI gives the same hardware a new one for every job.
 * `GATEWATCH_MACHINE` tells apart machines that differ in some other way.
 */
export function thisMachine(): Machine {
  const processors = cpus();
  const cpuModel = processors[0]?.model.trim().replace(/\s+/g, ' ') || 'unknown';
  const platform = `${process.platform}-${process.arch}`;
  const { node } = process.versions;
  const id = shortHash(cpuModel, processors.length, platform, node.split('.')[0], process.env.GATEWATCH_MACHINE);
  return { id, cpuModel, cores: processors.length, platform, node };
}

/** For a run whose parts ran on these machines, in order. A mix is equal only to the same mix. */
export function combinedMachine(machines: readonly Machine[]): Machine {
  if (machines.every(({ id }) => id === machines[0].id)) return machines[0];
  const distinct = (field: 'cpuModel' | 'platform' | 'node'): string =>
    [...new Set(machines.map((machine) => machine[field]))].join(' + ');
  return {
    id: shortHash(machines.map(({ id }) => id)),
    cpuModel: distinct('cpuModel'),
    cores: Math.min(...machines.map(({ cores }) => cores)),
    platform: distinct('platform'),
    node: distinct('node'),
  };
}
