import { NONE } from '../../design/model.ts';
import type { Random } from '../../support/random.ts';
import type { Analysis } from './analysis.ts';
import { Edit } from './edit.ts';
import { Editor } from './editor.ts';
import { type GateGraph, PINS } from './gate-graph.ts';
import { REPEATER } from './gate-type.ts';
import type { GateTypes } from './gate-types.ts';
import type { NetStates } from './net-states.ts';
import type { Signatures } from './signatures.ts';

/** No more of a repeater tree than this is searched for a net. */
const MAX_RELATIVES = 24;

/** What every kind of move works with: the graph and its analysis, and one edit to fill in and attempt. */
export class Workshop {
  readonly graph: GateGraph;
  readonly analysis: Analysis;
  readonly nets: NetStates;
  readonly types: GateTypes;
  readonly signatures: Signatures;
  readonly random: Random;
  readonly edit = new Edit();
  /** In units of cost. */
  temperature = 0;
  /** The mean cost of a gate. */
  gateCost = 0;
  /** See `findRelatives`. */
  readonly relatives = new Int32Array(MAX_RELATIVES);
  private readonly editor: Editor;

  constructor(analysis: Analysis, types: GateTypes, signatures: Signatures, random: Random) {
    this.graph = analysis.graph;
    this.analysis = analysis;
    this.nets = analysis.nets;
    this.types = types;
    this.signatures = signatures;
    this.random = random;
    this.editor = new Editor(analysis, signatures);
  }

  /** A rise in cost that Metropolis's rule lets pass, drawn afresh. */
  private tolerance(): number {
    return -this.temperature * Math.log(1 - this.random.fraction());
  }

  /** Makes the edit if it costs less than the tolerance. */
  attempt(): boolean {
    const { edit, editor } = this;
    if (!this.graph.hasRoom) return false;
    const tolerance = this.tolerance() - 1e-9 * this.gateCost;
    let change = editor.price(edit);
    if (edit.hasGuessedRates && this.analysis.prices.perFj > 0 && change < tolerance + 0.3 * this.gateCost) {
      editor.simulate(edit);
      change = editor.price(edit);
    }
    if (!(change < tolerance)) return false;
    editor.commit(edit);
    return true;
  }

  /** Twice the net that a chain of repeaters starts at, plus 1 if the chain inverts. The search stops at `fence`. */
  rootLiteral(net: number, fence: number): number {
    const { graph } = this;
    let phase = 0;
    let root = net;
    for (let type = graph.type(root); type.kind === REPEATER && root !== fence; type = graph.type(root)) {
      if (type.inverts) phase ^= 1;
      root = graph.fanins[PINS * root];
    }
    return 2 * root + phase;
  }

  /** Lists `root` and the repeaters that it feeds, short of `fence`, as literals that equal `root`. Returns their number. */
  findRelatives(root: number, fence: number): number {
    const { graph, relatives } = this;
    let count = 0;
    relatives[count++] = 2 * root;
    for (let next = 0; next < count; next++) {
      for (
        let pin = graph.firstSinks[relatives[next] >> 1];
        pin !== NONE && count < MAX_RELATIVES;
        pin = graph.nextSinks[pin]
      ) {
        const type = graph.type(pin >> 3);
        if (type.kind !== REPEATER) break;
        if (pin >> 3 !== fence) relatives[count++] = 2 * (pin >> 3) + ((relatives[next] & 1) ^ Number(type.inverts));
      }
    }
    return count;
  }
}
