import { judge } from '../judge.ts';
import { outcomeOf } from '../outcome.ts';

/** A passed result whose figures are all 100 unless given. */
export function passed(name, { power = 100, delay = 100, area = 100, samplesMs = [100], ...rest } = {}) {
  const figures = {
    cells: 1,
    area,
    delayNs: delay,
    powerUw: power,
    switchingUw: power - 40,
    internalUw: 30,
    leakageUw: 10,
    cellUsage: [{ cell: power === 100 ? 'INV_X1' : 'INV_X4', count: 1, area, powerUw: power }],
    criticalPath: [{ net: name, cell: 'INV', edge: 'rise', arrivalNs: delay, slewNs: 0, loadFf: 0 }],
  };
  const cost = { timeMs: samplesMs[0], samplesMs };
  return {
    name,
    flow: 'default',
    seed: 1,
    key: 'k',
    status: 'passed',
    figures,
    cost,
    check: { strength: 'proved' },
    ...rest,
  };
}

export function failed(name, message = 'no') {
  return { name, flow: 'default', seed: 1, key: 'k', status: 'failed', cause: 'error', message };
}

export function verdictOn(
  base,
  head,
  { gate = {}, gateTime = false, subject = 'A change', notes = [], ...evidence } = {},
) {
  const judgement = judge({ base, head, timing: 'incomparable', ...evidence }, { gate, gateTime });
  const record = { commit: { hash: 'c'.repeat(40), subject }, dirty: false, engine: 'builtin', suite: 'mine' };
  const roles = { base: 'main', head: 'main' };
  return outcomeOf({ base: record, head: record }, roles, { ...judgement, notes: [...judgement.notes, ...notes] })
    .verdict;
}
