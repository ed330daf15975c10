/** Which clock sinks share a gate. All costs are in the clock power of one sink that is never gated. */
import { countCommon, countOnes } from '../../support/bits.ts';
import { addTo } from '../../support/multimap.ts';

/** Only so many neighbours are compared with each other. */
const MAX_COMPARED = 256;

export interface Cluster<Member> {
  readonly members: readonly Member[];
  /** How many sinks they are. */
  readonly weight: number;
  /** The cycles of the workload in which they must be clocked. */
  readonly pulses: Int32Array;
}

export function shareOf(pulses: Int32Array): number {
  return countOnes(pulses) / (32 * pulses.length);
}

/** Joins the two clusters that need the fewest more pulses for it, as long as those cost less than the gate that it saves. */
export function mergeClusters<Member>(clusters: readonly Cluster<Member>[], gateCost: number): Cluster<Member>[] {
  const merged: Cluster<Member>[] = [];
  for (let first = 0; first < clusters.length; first += MAX_COMPARED) {
    const live = clusters
      .slice(first, first + MAX_COMPARED)
      .map((cluster) => ({ ...cluster, ones: countOnes(cluster.pulses), partner: -1, loss: 0 }));
    const limit = gateCost * 32 * live[0].pulses.length;
    const findPartner = (own: (typeof live)[number]): void => {
      [own.partner, own.loss] = [-1, limit];
      for (const [k, other] of live.entries()) {
        if (other === own || other.weight === 0 || own.loss === 0) continue;
        const common = countCommon(own.pulses, other.pulses);
        const loss = own.weight * (other.ones - common) + other.weight * (own.ones - common);
        if (loss < own.loss) [own.partner, own.loss] = [k, loss];
      }
    };
    live.forEach(findPartner);
    for (;;) {
      const k = live.reduce(
        (best, { weight, loss }, at) => (weight > 0 && loss < (live[best]?.loss ?? limit) ? at : best),
        -1,
      );
      if (k < 0) break;
      const [own, gone, other] = [live[k], live[k].partner, live[live[k].partner]];
      own.members = [...own.members, ...other.members];
      own.pulses = own.pulses.map((word, at) => word | other.pulses[at]);
      [own.ones, own.weight, other.weight] = [countOnes(own.pulses), own.weight + other.weight, 0];
      for (const each of live) if (each.weight > 0 && (each.partner === k || each.partner === gone)) findPartner(each);
    }
    merged.push(...live.filter(({ weight }) => weight > 0));
  }
  return merged;
}

export interface Family<Child> {
  /** Literals that are factors of every child's enable. */
  readonly factors: readonly number[];
  readonly children: readonly Child[];
}

/**
 * Puts gates behind gates, as the words of a register file go behind their write enable and a part of their address.
 * The children are divided by one factor after another, and the best cut through that tree is kept.
 */
export function findFamilies<Child extends { readonly factors: readonly number[] }>(
  children: readonly Child[],
  rowOf: (literal: number) => Int32Array,
  parentCost: (share: number) => number,
): Family<Child>[] {
  const divide = (
    all: readonly Child[],
    factors: readonly number[],
    pulses: Int32Array,
  ): { gain: number; families: Family<Child>[] } => {
    const share = shareOf(pulses);
    const gainOf = (count: number): number => (factors.length > 0 ? count * (1 - share) - parentCost(share) : 0);
    const byFactor = new Map<number, Child[]>();
    for (const child of all)
      for (const factor of child.factors) if (!factors.includes(factor)) addTo(byFactor, factor, child);
    const splits = [...byFactor]
      .filter(([, some]) => some.length > 1)
      .map(([factor, some]) => ({
        factor,
        some,
        saving: share - countCommon(pulses, rowOf(factor)) / (32 * pulses.length),
      }))
      .sort((a, b) => b.saving * b.some.length - a.saving * a.some.length);
    const rest = new Set(all);
    const parts = { gain: 0, families: [] as Family<Child>[] };
    for (const { factor, some, saving } of splits) {
      const taken = some.filter((child) => rest.has(child));
      if (taken.length < 2 || taken.length * saving < (taken.length === rest.size ? 0.1 : 0.5)) continue;
      const row = rowOf(factor);
      const part = divide(
        taken,
        [...factors, factor],
        pulses.map((word, k) => word & row[k]),
      );
      for (const family of part.families) for (const child of family.children) rest.delete(child);
      parts.gain += part.gain;
      parts.families.push(...part.families);
    }
    if (gainOf(rest.size) > 0) {
      parts.gain += gainOf(rest.size);
      parts.families.push({ factors, children: [...rest] });
    }
    return gainOf(all.length) > parts.gain
      ? { gain: gainOf(all.length), families: [{ factors, children: all }] }
      : parts;
  };
  return divide(children, [], rowOf(1)).families;
}
