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

/** Decides which moves to try at each net. */
export class MoveSelector {
  private readonly context: MoveContext;
  private readonly logic: LogicMoves;
  private readonly drive: DriveMoves;

  constructor(context: MoveContext) {
    this.context = context;
    this.logic = new LogicMoves(context);
    this.drive = new DriveMoves(context);
  }

  /** A net is critical if the paths through it have more than `criticalPenalty`. */
  sweep(order: Int32Array, criticalPenalty: number): void {
    const { types, fixedSinks } = this.context.gates;
    for (let k = 0; k < order.length; k++) if (types[order[k]].kind >= FIXED) this.visit(order[k], criticalPenalty);
    for (let k = 0; k < fixedSinks.length; k++) this.drive.reconnectSink(fixedSinks[k]);
  }

  private visit(net: number, criticalPenalty: number): void {
    const { drive, logic } = this;
    const { gates, model, random, sensitivities } = this.context;
    const { types } = gates;
    sensitivities.refresh(net);
    const fanout = model.fanout(net);
    if (fanout === 0) return;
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
