import type { Objective } from '../../../engine/flows/reordering.ts';

/** One result of Mehrotra's thesis, and how to repeat it. */
export interface Row {
  readonly circuit: string;
  /** Rows of one group are averaged together. */
  readonly group?: string;
  readonly label?: string;
  readonly settings?: Readonly<Record<string, string>>;
  readonly seed?: number;
  /** The change that the thesis reports. */
  readonly thesisPercent: number;
}

export interface Table {
  readonly title: string;
  readonly objective: Objective;
  readonly settings: Readonly<Record<string, string>>;
  /** The estimate that stands for the thesis's own. */
  readonly switching: 'zero-delay' | 'real-delay';
  /** Leaves out the run with our rules. */
  readonly publishedOnly?: boolean;
  readonly rows: readonly Row[];
}

/** Section 7.7: the earlier experiments use random input probabilities, and AIG2Net. */
const DIRECT = { profile: 'random', mapping: 'direct' };

function rowsOf(percents: Readonly<Record<string, number>>): Row[] {
  return Object.entries(percents).map(([circuit, thesisPercent]) => ({ circuit, thesisPercent }));
}

function rowsByOrder(circuits: readonly string[], percents: Readonly<Record<string, readonly number[]>>): Row[] {
  return Object.entries(percents).flatMap(([order, column]) =>
    circuits.map((circuit, k) => ({ circuit, group: order, settings: { order }, thesisPercent: column[k] })),
  );
}

function profileRow(profile: string, seed: number, thesisPercent: number): Row {
  const label = profile === 'random' ? `random ${seed}` : profile;
  return { circuit: 'm6-4', label, settings: { profile, activity: '0.48' }, seed, thesisPercent };
}

export const TABLES: Readonly<Record<string, Table>> = {
  '6.1': {
    title: 'greedy rules, with no limit on delay',
    objective: 'power',
    settings: { ...DIRECT, order: 'level', slack: '1000' },
    switching: 'real-delay',
    rows: rowsOf({ b1: -9.37, cc: -17.36, cm162a: -12.78, mux: -14.02, alu2: -12, alu4: -14, x2: -16.33, cmb: -23.37 }),
  },
  '6.4': {
    title: 'three node orders, with tables 6.5 and 6.6',
    objective: 'power',
    settings: DIRECT,
    switching: 'real-delay',
    rows: rowsByOrder(['des', 'rom8x10', 'pair'], {
      level: [-6.27, -0.95, -17.04],
      hottest: [-14.71, -10.87, -25.88],
      'uniform-cost': [-25.53, -17.28, -40.03],
    }),
  },
  '7.1': {
    title: 'OPT-P',
    objective: 'power',
    settings: DIRECT,
    switching: 'zero-delay',
    rows: rowsOf({
      ...{ dalu: -33.2, frg2: -21.72, vda: -30.95, x3: -22.97, des: -29.8, i8: -15.13, i9: -33.36 },
      ...{ rom8x10: -25.09, rom7x9: -27.43, rom10x12: -19.46, rom11x13: -15.58, rom10x10: -19.84 },
      ...{ rom12x14: -14.27, rom11x11: -20.38 },
    }),
  },
  '7.6': {
    title: 'OPT-T',
    objective: 'delay',
    settings: DIRECT,
    switching: 'zero-delay',
    rows: rowsOf({
      ...{ count: -31.91, frg2: -15.44, x3: -9.16, frg1: -12.58, dalu: -10.41, too_large: -15.63, sct: -19.45 },
      ...{ term1: -9.6, i2: -19.06, k2: -17.98, des: -11.3, rom10x10: -12.73, rom9x11: -17.24 },
    }),
  },
  '7.8': {
    title: 'OPT-P, mapped to the whole library',
    objective: 'power',
    settings: { ...DIRECT, mapping: 'library' },
    switching: 'zero-delay',
    rows: rowsOf({
      x3: -19.79,
      frg2: -18.03,
      i9: -21.04,
      dalu: -17.33,
      vda: -20.8,
      des: -21.82,
      k2: -17.93,
      rom8x10: -17.04,
    }),
  },
  '7.10': {
    title: 'OPT-P on sequential circuits, registers included',
    objective: 'power',
    settings: DIRECT,
    switching: 'zero-delay',
    rows: rowsOf({ dsip: -13.01, tseng: -14.05, diffeq: -18.09, bigkey: -12.04, elliptic: -15.08, frisc: -11.03 }),
  },
  '7.12': {
    title: 'input profiles on a 6 × 4 multiplier',
    objective: 'power',
    settings: DIRECT,
    switching: 'zero-delay',
    rows: [
      profileRow('flat', 1, -13.14),
      profileRow('halving', 1, -19.2),
      profileRow('random', 1, -19.01),
      profileRow('random', 2, -16.15),
    ],
  },
  '8.1': {
    title: 'four searches on multipliers',
    // Tabu and annealing walks with resubstitution would take longer than all other tables together.
    publishedOnly: true,
    objective: 'power',
    settings: DIRECT,
    switching: 'zero-delay',
    rows: rowsByOrder(['m4-6', 'm4-7', 'm4-8', 'm5-6', 'm4-9', 'm5-7', 'm6-6', 'm5-8'], {
      local: [-18.47, -16.05, -13.39, -12.83, -11.69, -12.44, -11.84, -11.67],
      tabu: [-20.83, -15.67, -12.98, -14.32, -12.15, -11.36, -11.51, -14.26],
      annealing: [-22.01, -15.48, -14.01, -10.77, -11.69, -12.94, -13.39, -16.1],
      partitioned: [-22.01, -18.98, -16.29, -15.93, -14.1, -15.02, -13.94, -16.51],
    }),
  },
};
