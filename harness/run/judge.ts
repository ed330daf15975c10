import { measure } from '../../engine/analysis/measure.ts';
import { activityFrom } from '../../engine/analysis/power/activity-spec.ts';
import { applySdc } from '../../engine/constraints/sdc/read.ts';
import type { Conditions } from '../../engine/design/conditions.ts';
import { isMapped, requireMapped } from '../../engine/design/mapped.ts';
import type { Model } from '../../engine/design/model.ts';
import { frontEndOf } from '../../engine/frontend/circuit.ts';
import { routeDef, whyUnroutable } from '../../engine/physical/routing/read-layout.ts';
import type { RoutingReport } from '../../engine/physical/routing/route.ts';
import { InputError } from '../../engine/support/errors.ts';
import { once } from '../../engine/support/once.ts';
import { checkNetlist } from '../../golden/check.ts';
import { readSource } from '../../golden/reference.ts';
import { contentHash } from '../../suites/content-hash.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { isVerilog } from '../../suites/verilog-case.ts';
import { storeDrawing } from '../records/drawings.ts';
import type { MappedCase, MismatchedCase, UnmappedCase } from '../records/run-record.ts';
import { Store } from '../records/store.ts';
import { type AnswerFormat, answerText, connectImplicitClock, formatOf, parseAnswer } from './answer.ts';
import { conditionsOf } from './case-conditions.ts';
import { caseKey } from './case-key.ts';
import { countLogic } from './count-logic.ts';
import { drawLayout } from './draw-layout.ts';

export type Verdict =
  | Pick<MismatchedCase, 'status' | 'counterexample' | 'netlist'>
  | (Pick<MappedCase, 'status' | 'key' | 'check' | 'netlist' | 'drawing' | 'frontEnd'> &
      (Pick<MappedCase, 'figures'> | Pick<UnmappedCase, 'logic'>) & { checkMs: number; measureMs: number });

/** The two sides of a comparison mostly write the same netlist, one right after the other. */
let latest: { readonly subject: string; readonly verdict: Verdict } | undefined;

/**
 * Keeps a netlist in the store, checks it and, only if it is right, measures it, or counts it if it is unmapped. Of a
 * layout only the placement is believed: the wires are those of our own router.
 */
export function judge(
  prepared: PreparedCase,
  netlistFile: string,
  storeFolder: string,
  layoutFile?: string | null,
): Verdict {
  const store = new Store(storeFolder);
  const text = answerText(netlistFile);
  const hash = store.addNetlist(text);
  const subject = JSON.stringify([hash, layoutFile && contentHash(layoutFile), prepared, storeFolder]);
  if (latest?.subject !== subject)
    latest = { subject, verdict: verdictOn(prepared, { text, hash, layoutFile }, store) };
  return latest.verdict;
}

function verdictOn(
  prepared: PreparedCase,
  { text, hash, layoutFile }: { text: string; hash: string; layoutFile?: string | null },
  store: Store,
): Verdict {
  const given = conditionsOf(prepared);
  const startMs = performance.now();
  // Messages name the kept copy, which is still there when the user looks.
  const netlist = parseAnswer(text, store.netlistFile(hash), given);
  const source = once(() => readSource(prepared));
  const resets = prepared.reset && [prepared.reset];
  connectImplicitClock(netlist, source);
  const checked = checkNetlist(netlist, prepared, { source, resets });
  if ('counterexample' in checked) return { status: 'mismatch', ...checked, netlist: hash };
  const outcome = { ...checked, frontEnd: isVerilog(prepared.circuitFile) ? frontEndOf(source()) : undefined };
  const format = formatOf(text);
  if (!layoutFile && isUnmapped(netlist, format)) {
    const checkMs = performance.now() - startMs;
    const logic = countLogic(netlist, format === 'aiger');
    const measureMs = performance.now() - startMs - checkMs;
    return { status: 'passed', key: caseKey(prepared), logic, ...outcome, netlist: hash, checkMs, measureMs };
  }
  requireMapped(netlist);
  const conditions = applySdc(given, netlist, { environment: prepared.sdcEnvironment ?? {} });
  requireUsableCells(netlist, source, conditions);
  const checkedMs = performance.now();
  const routing = layoutFile ? routed(netlist, layoutFile, conditions) : undefined;
  // Of a recording only the inputs count. An engine chooses all other names, and must not move its power by renaming.
  const workload = { ...prepared, resets: outcome.check.resets ?? resets, onlyInputs: true };
  const { stimulus } = activityFrom(netlist, conditions, workload);
  const traced = isVerilog(prepared.circuitFile) ? { source: source(), details: true } : {};
  const measured = measure(netlist, conditions, { glitches: true, stimulus, ...traced });
  const figures = routing ? { ...measured, wireLengthUm: routing.lengthUm } : measured;
  const layout = routing && { drawing: storeDrawing(store, drawLayout(netlist, routing, figures.criticalPath)) };
  const key = caseKey(prepared, routing !== undefined);
  const [checkMs, measureMs] = [checkedMs - startMs, performance.now() - checkedMs];
  return { status: 'passed', key, figures, ...outcome, netlist: hash, ...layout, checkMs, measureMs };
}

function routed(netlist: Model, layoutFile: string, conditions: Conditions): RoutingReport {
  try {
    const routing = routeDef(layoutFile, netlist, conditions);
    const fault = whyUnroutable(routing);
    if (fault) throw new InputError(fault);
    return routing;
  } catch (error) {
    // The file will be gone, and its path differs in every run.
    throw error instanceof InputError
      ? new InputError(error.message.replaceAll(layoutFile, "the engine's DEF"))
      : error;
  }
}

/** Logic without a library cell is unmapped. Verilog that needs no cell at all is a netlist of none. */
function isUnmapped(netlist: Model, format: AnswerFormat): boolean {
  return !netlist.cells().some((cell) => netlist.libraryCell(cell)) && (format !== 'verilog' || !isMapped(netlist));
}

/** A barred cell is an unfair advantage, unless the source is a netlist that came with it. */
function requireUsableCells(netlist: Model, sourceOf: () => Model, { library }: Conditions): void {
  const barred = netlist.cells().filter((cell) => library.cells.get(netlist.libraryCell(cell)?.name ?? '')?.dontUse);
  if (barred.length === 0) return;
  const source = sourceOf();
  const given = new Set(source.cells().map((cell) => source.libraryCell(cell)?.name));
  const added = barred.find((cell) => !given.has(netlist.libraryCell(cell)?.name));
  if (added === undefined) return;
  const location = { file: netlist.file ?? netlist.entity.name, line: netlist.cellLine(added) };
  throw new InputError(
    `the cell ${netlist.libraryCell(added)?.name} is barred by dontUse, the SDC or the library`,
    location,
  );
}
