import { FIXED, LOGIC, REPEATER } from '../pricing/gate-types.ts';
import { DriveMoves } from './drive-moves.ts';
import { LogicMoves } from './logic-moves.ts';
import type { MoveContext } from './move-context.ts';

/** How often a net that is neither critical nor crowded gets each move that keeps the logic. */
const IDLE_DRIVE_SHARE = 0.15;
const CROWDED = 8;
const REMAPS = 2;
const RESUBSTITUTION_SHARE = 0.5;
/** Tries at a net that breaks a limit on its load, slew or fanout. */
const MAX_REPAIRS = 8;
/** A move seldom changes a net's delay by more than this share of a stage. */
const DELAY_AT_STAKE = 0.5;
const MAX_HEAT = 3;
const HEAT_POWER = 0.5;

/** How one sweep goes. */
export interface SweepPlan {
  /** At a net whose stake is the mean cost of a gate. */
  readonly temperature: number;
  /** A net with a smaller stake than this many gates is visited only at times, in proportion. */
  readonly focus: number;
  /** A net is critical if the paths through it have more than this. */
  readonly criticalPenalty: number;
}

/** Decides which nets to visit, and which moves to try there. Both go by a net's stake: the cost that moves can change. */
export class MoveSelector {
  private readonly context: MoveContext;
  private readonly logic: LogicMoves;
  private readonly drive: DriveMoves;

  constructor(context: MoveContext) {
    this.context = context;
    this.logic = new LogicMoves(context);
    this.drive = new DriveMoves(context);
  }

  sweep(order: Int32Array, { temperature, focus, criticalPenalty }: SweepPlan): void {
    const { context } = this;
    const { gates, sensitivities, random, library, gateCost } = context;
    const { types, fixedSinks } = gates;
    const stakePerPenalty = DELAY_AT_STAKE * library.stageDelayNs * sensitivities.prices.sharpness;
    for (let k = 0; k < order.length; k++) {
      const net = order[k];
      if (types[net].kind < FIXED || context.model.fanout(net) === 0) continue;
      const stake =
        (sensitivities.weightOf(net) + stakePerPenalty * Math.max(0, sensitivities.penaltyAt(net))) / gateCost;
      if (stake < focus * random.fraction() && sensitivities.excesses[net] === 0) continue;
      // One temperature for all would melt the logic that costs little, and freeze the rest.
      context.temperature = temperature * Math.min(MAX_HEAT, stake) ** HEAT_POWER;
      this.visit(net, criticalPenalty);
    }
    context.temperature = 0;
    for (let k = 0; k < fixedSinks.length; k++)
      if (focus * random.fraction() < 1) this.drive.reconnectSink(fixedSinks[k]);
  }

  private visit(net: number, criticalPenalty: number): void {
    const { drive, logic } = this;
    const { gates, model, random, sensitivities } = this.context;
    const { types } = gates;
    sensitivities.refresh(net);
    const fanout = model.fanout(net);
    for (let k = 0; k < MAX_REPAIRS && sensitivities.excesses[net] > 0; k++) if (!drive.resize(net)) drive.split(net);
    const share = sensitivities.penaltyAt(net) > criticalPenalty || fanout > CROWDED ? 1 : IDLE_DRIVE_SHARE;
    if (random.fraction() < (fanout > 1 ? share : share / 10)) drive.split(net);
    if (random.fraction() < share) drive.resize(net);
    if (types[net].kind === FIXED) return;
    if (random.fraction() < share) drive.reconnect(net);
    if (types[net].kind === REPEATER) drive.dissolve(net);
    else if (random.fraction() < share / 2) drive.reorderPins(net);
    for (let k = 0; k < REMAPS && types[net].kind >= LOGIC; k++) logic.remap(net);
    if (types[net].kind >= LOGIC && random.fraction() < RESUBSTITUTION_SHARE) logic.resubstitute(net);
  }
}
