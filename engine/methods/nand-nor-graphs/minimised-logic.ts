import type { Model } from '../../design/model.ts';
import { Aig } from '../../logic/aig.ts';
import { networkOf } from '../../logic/lower.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { collapseOutputs } from '../../logic/two-level/collapse.ts';
import { factorCover } from '../../logic/two-level/factor-cover.ts';
import { minimise } from '../../logic/two-level/minimise.ts';

/** Beyond this size a circuit's own structure all but always beats its two-level form. */
const MAX_ANDS_TO_COLLAPSE = 5000;

/**
 * A circuit's logic from minimised, factored covers (Mehrotra 4.2, 4.3). Two forms are built, and the smaller is kept:
 * the source's own covers, and one cover for each output, as a sum of products or a product of sums.
 */
export function minimisedLogicOf(source: Model): LogicNetwork {
  const network = networkOf(source, (aig, cover, inputs) => factorCover(aig, minimise(cover), inputs));
  const own = network.aig.compacted();
  const collapsed = own.andCount <= MAX_ANDS_TO_COLLAPSE ? collapsedLogic(own, network.dontCare) : own;
  return { ...network, aig: collapsed.andCount < own.andCount ? collapsed : own };
}

/** An output whose cover is out of reach keeps its logic. */
function collapsedLogic(source: Aig, dontCare: Aig | undefined): Aig {
  const aig = new Aig(source.inputCount);
  const kept = aig.append(source);
  for (const [bit, output] of collapseOutputs(source, { dontCare, eitherPolarity: true }).entries()) {
    const inputs = output?.inputs.map((input) => aig.input(input)) ?? [];
    aig.outputs.push(output ? factorCover(aig, output.cover, inputs) : kept[bit]);
  }
  return aig.compacted();
}
