import { leastBy } from '../../support/arrays.ts';

/** One way to build a circuit. */
export interface Design {
  readonly delayNs: number;
  /** Switching and internal energy of one operation. */
  readonly dynamicFj: number;
  readonly leakageUw: number;
  readonly area: number;
}

/** Designs by rising delay, none of them beaten by another in both delay and energy. */
export type Curve = readonly Design[];

/** A block's curve for a limit on each of its inputs' loads, and a load on each of its outputs. */
export type Block = (inputFf: number, outputFf: number) => Curve;

export interface Choice {
  readonly label: string;
  /** It is the best from this cycle time up to the next choice's. */
  readonly fromNs: number;
}

/** Toh's (3-3) and (3-4). A circuit that works in only a share `activity` of the cycles leaks in all of them. */
export function energyFj(design: Design, activity: number, cycleNs: number = design.delayNs): number {
  return design.dynamicFj + (design.leakageUw * cycleNs) / activity;
}

export function curveOf(designs: readonly Design[], activity: number): Curve {
  const kept: Design[] = [];
  for (const design of designs.toSorted(
    (a, b) => a.delayNs - b.delayNs || energyFj(a, activity) - energyFj(b, activity),
  )) {
    const usesLess = (faster: Design): boolean =>
      energyFj(design, activity) < energyFj(faster, activity, design.delayNs);
    if (kept.every(usesLess)) kept.push(design);
  }
  return kept;
}

function combined(first: Curve, second: Curve, way: 'series' | 'parallel', activity: number): Curve {
  const designs = first.flatMap((a) =>
    second.map((b) => ({
      delayNs: way === 'series' ? a.delayNs + b.delayNs : Math.max(a.delayNs, b.delayNs),
      dynamicFj: a.dynamicFj + b.dynamicFj,
      leakageUw: a.leakageUw + b.leakageUw,
      area: a.area + b.area,
    })),
  );
  return curveOf(designs, activity);
}

export interface Composition {
  /** In series. The blocks of one step work side by side, and share the load that the step before may drive. */
  readonly steps: readonly (readonly Block[])[];
  /** The loads that are tried between two steps. */
  readonly interfacesFf: readonly number[];
  /** On the last step's outputs. */
  readonly loadFf: number;
  readonly activity: number;
}

const NO_LOGIC: Curve = [{ delayNs: 0, dynamicFj: 0, leakageUw: 0, area: 0 }];

/** Section 6.7: dynamic programming from the inputs on, with one best curve for each load at each interface. */
export function compose({ steps, interfacesFf, loadFf, activity }: Composition): Curve {
  let byLoad = new Map([[Infinity, NO_LOGIC]]);
  for (const [index, blocks] of steps.entries()) {
    const curveFor = (outputFf: number): Curve => {
      const designs = [...byLoad].flatMap(([inputFf, before]) => {
        const step = blocks.reduce(
          (all, block) => combined(all, block(inputFf / blocks.length, outputFf), 'parallel', activity),
          NO_LOGIC,
        );
        return combined(before, step, 'series', activity);
      });
      return curveOf(designs, activity);
    };
    byLoad = new Map(
      (index === steps.length - 1 ? [loadFf] : interfacesFf).map((outputFf) => [outputFf, curveFor(outputFf)]),
    );
  }
  return byLoad.get(loadFf) ?? [];
}

/** Section 6.2: which curve takes the least energy at each cycle time. A design may idle, and leak, for the rest of a cycle. */
export function chooseAmong(curves: ReadonlyMap<string, Curve>, activity: number): Choice[] {
  const all = [...curves].flatMap(([label, curve]) => curve.map((design) => ({ label, design })));
  const crossingsNs = all.flatMap(({ design: a }) =>
    all.map(({ design: b }) => (activity * (b.dynamicFj - a.dynamicFj)) / (a.leakageUw - b.leakageUw)),
  );
  const turnsNs = [...all.map(({ design }) => design.delayNs), ...crossingsNs.filter(Number.isFinite)].sort(
    (a, b) => a - b,
  );
  const choices: Choice[] = [];
  for (const fromNs of turnsNs) {
    const fastEnough = all.filter(({ design }) => design.delayNs <= fromNs);
    const best = leastBy(fastEnough, ({ design }) => energyFj(design, activity, fromNs * (1 + 1e-6)));
    if (best && best.label !== choices.at(-1)?.label) choices.push({ label: best.label, fromNs });
  }
  return choices;
}
