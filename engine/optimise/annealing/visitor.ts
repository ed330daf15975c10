import { DriveMoves } from './drive-moves.ts';
import { CONSTANT, ENDPOINT, LOGIC, REPEATER, SOURCE } from './gate-type.ts';
import { LogicMoves } from './logic-moves.ts';
import type { Workshop } from './workshop.ts';

/** How often a net that is neither critical nor crowded gets each move that keeps the logic. */
const IDLE_DRIVE_SHARE = 0.15;
const CROWDED = 8;
const REMAPS = 2;
const RESUBSTITUTION_SHARE = 0.5;

/** Decides which moves to try at a node. */
export class Visitor {
  private readonly shop: Workshop;
  private readonly logic: LogicMoves;
  private readonly drive: DriveMoves;

  constructor(shop: Workshop) {
    this.shop = shop;
    this.logic = new LogicMoves(shop);
    this.drive = new DriveMoves(shop);
  }

  visit(node: number, caresForDelay: boolean): void {
    const { drive, logic } = this;
    const { graph, random, analysis, nets } = this.shop;
    const kind = graph.types[node]?.kind;
    if (kind === undefined || kind === CONSTANT) return;
    analysis.refresh(node);
    if (kind === ENDPOINT) drive.reconnect(node);
    if (graph.sinkCounts[node] === 0) return;
    const isCritical = caresForDelay && 2 * analysis.gateCount * nets.penaltyAt(node) > analysis.totalPenalty;
    const share = isCritical || graph.sinkCounts[node] > CROWDED ? 1 : IDLE_DRIVE_SHARE;
    if (random.fraction() < (graph.sinkCounts[node] > 1 ? share : share / 10)) drive.split(node);
    if (random.fraction() < share) drive.resize(node);
    if (kind === SOURCE) return;
    if (random.fraction() < share) drive.reconnect(node);
    if (kind === REPEATER) drive.dissolve(node);
    else if (kind === LOGIC && random.fraction() < share / 2) drive.reorderPins(node);
    for (let k = 0; k < REMAPS && graph.types[node]; k++) logic.remap(node);
    if (graph.types[node] && random.fraction() < RESUBSTITUTION_SHARE) logic.resubstitute(node);
  }
}
