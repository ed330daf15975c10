import { type Choice, type Curve, energyFj } from '../../../../engine/methods/geometric-sizing/curves.ts';
import { printable } from '../../../system/terminal/printable.ts';
import { formatFigure, formatTable } from '../../../system/terminal/table.ts';

export function formatCurves(curves: ReadonlyMap<string, Curve>, choices: readonly Choice[], activity: number): string {
  const rows = [...curves].flatMap(([label, curve]) =>
    curve.map((design) => [
      label,
      ...[design.delayNs, energyFj(design, activity), design.dynamicFj, design.leakageUw, design.area].map(
        formatFigure,
      ),
    ]),
  );
  const table = formatTable(['curve', 'delay ns', 'energy fJ', 'dynamic fJ', 'leakage µW', 'area'], rows);
  const verdicts = choices.map(({ label, fromNs }, index) => {
    const until = index + 1 < choices.length ? `to ${formatFigure(choices[index + 1].fromNs)} ns` : 'ns on';
    return `${printable(label)} takes the least energy at cycle times from ${formatFigure(fromNs)} ${until}`;
  });
  return verdicts.length > 0 ? `${table}\n\n${verdicts.join('\n')}` : table;
}
