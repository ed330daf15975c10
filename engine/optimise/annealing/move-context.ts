import { type Model, NONE } from '../../design/model.ts';
import type { Random } from '../../support/random.ts';
import { Edit } from '../pricing/edit.ts';
import { Editor } from '../pricing/editor.ts';
import type { GateIndex } from '../pricing/gate-index.ts';
import { type GateTypes, REPEATER } from '../pricing/gate-types.ts';
import type { Sensitivities } from '../pricing/sensitivities.ts';
import type { Signatures } from './signatures.ts';

/** No more of a buffer tree than this is searched for a net. */
const MAX_TREE_NETS = 24;
/** Guessed toggle rates seldom put an edit's price off by more than this many gates. */
const GUESS_MARGIN = 0.3;

/** What every kind of move works with: the netlist and its sensitivities, and one edit to fill in and attempt. */
export class MoveContext {
  readonly gates: GateIndex;
  readonly model: Model;
  readonly library: GateTypes;
  readonly sensitivities: Sensitivities;
  readonly random: Random;
  readonly edit: Edit;
  /** In units of cost. */
  temperature = 0;
  /** The mean cost of a gate. */
  gateCost = 0;
  /** How many edits have been made. */
  editCount = 0;
  /** See `findTree`. */
  readonly tree = new Int32Array(MAX_TREE_NETS);
  private readonly editor: Editor;
  /** Undefined where power does not count. */
  private readonly signatures: Signatures | undefined;

  constructor(sensitivities: Sensitivities, signatures: Signatures | undefined, random: Random) {
    this.gates = sensitivities.gates;
    this.model = this.gates.model;
    this.library = this.gates.library;
    this.sensitivities = sensitivities;
    this.signatures = signatures;
    this.random = random;
    this.edit = new Edit(this.gates);
    this.editor = new Editor(sensitivities);
  }

  /** Makes the edit if its price is below a rise that Metropolis's rule lets pass, drawn afresh. */
  attempt(): boolean {
    const { edit, editor, signatures } = this;
    const tolerance = -this.temperature * Math.log(1 - this.random.fraction()) - 1e-9 * this.gateCost;
    let change = editor.price(edit);
    if (signatures && edit.hasGuessedRates && change < tolerance + GUESS_MARGIN * this.gateCost) {
      signatures.simulate(edit, false);
      change = editor.price(edit);
    }
    if (!(change < tolerance)) return false;
    signatures?.simulate(edit, true);
    editor.commit(edit);
    this.editCount++;
    return true;
  }

  /** Twice the net that a chain of repeaters starts at, plus 1 if the chain inverts. The search stops at `fence`. */
  rootLiteral(net: number, fence: number): number {
    const { gates } = this;
    let phase = 0;
    let root = net;
    for (let type = gates.types[root]; type.kind === REPEATER && root !== fence; type = gates.types[root]) {
      if (type.inverts) phase ^= 1;
      root = gates.fanin(root, 0);
    }
    return 2 * root + phase;
  }

  /** Lists `root` and the repeaters that it feeds, short of `fence`, as literals that equal `root`. Returns their number. */
  findTree(root: number, fence: number): number {
    const { tree } = this;
    const { firstRepeaters, nextRepeaters, types } = this.gates;
    let count = 0;
    tree[count++] = 2 * root;
    for (let next = 0; next < count; next++) {
      for (let net = firstRepeaters[tree[next] >> 1]; net !== NONE && count < MAX_TREE_NETS; net = nextRepeaters[net]) {
        if (net !== fence) tree[count++] = 2 * net + ((tree[next] & 1) ^ Number(types[net].inverts));
      }
    }
    return count;
  }
}
