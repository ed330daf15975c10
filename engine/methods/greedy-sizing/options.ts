/** The switches of Tan's OPPADUS, and our two additions to it: `start` and `relax`. */
export interface GreedyOptions {
  /** Chooses the version that gains most delay, whatever power it costs (section 4.5). */
  readonly delayOnly: boolean;
  /** Begins with the gates that have most load for their inputs' activity (5.2). */
  readonly threshold: boolean;
  /** Leaves a path as soon as another one overtakes it (5.3). */
  readonly checkCriticalPath: boolean;
  /** Lets the edge that is not critical get slower, if the later of the two gets faster (5.4). */
  readonly maxtime: boolean;
  /** Orders the inputs of every gate before sizing (6.4.1). */
  readonly orderAllNodes: boolean;
  /** Orders the inputs of each gate on the path as it is passed (6.4.2). */
  readonly orderEachStage: boolean;
  /** What candidates are ranked by: the library's tables, or the pin delay model (2.2) fitted to them. */
  readonly delayModel: 'tables' | 'pin';
  readonly start: 'minimum' | 'given' | 'both';
  /** Spends slack on cheaper versions: the path relaxation that Tan leaves to future work. */
  readonly relax: boolean;
}

/** Tan's basic algorithm. */
export const BASIC: GreedyOptions = {
  delayOnly: false,
  threshold: false,
  checkCriticalPath: false,
  maxtime: false,
  orderAllNodes: false,
  orderEachStage: false,
  delayModel: 'pin',
  start: 'minimum',
  relax: false,
};

export const DEFAULTS: GreedyOptions = {
  ...BASIC,
  threshold: true,
  maxtime: true,
  orderAllNodes: true,
  orderEachStage: true,
  delayModel: 'tables',
  start: 'both',
  relax: true,
};
