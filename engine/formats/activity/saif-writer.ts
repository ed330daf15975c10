import { escapedName } from '../../support/escaped-name.ts';
import type { RecordedScope, RecordedSignal, Recording } from './recording.ts';

/** Deeper scopes are not indented further, so that the file stays linear in size. */
const DEEPEST_INDENT = 16;

/** Backward SAIF 2.0, in picoseconds. It holds no date, so the same activity gives the same bytes. */
export function writeSaif({ durationNs, root }: Recording): string {
  const durationPs = Math.max(1, Math.round(1000 * durationNs));
  const lines = [
    '(SAIFILE',
    '(SAIFVERSION "2.0")',
    '(DIRECTION "backward")',
    '(DESIGN )',
    '(PROGRAM_NAME "gatewatch")',
    '(DIVIDER / )',
    '(TIMESCALE 1 ps)',
    `(DURATION ${durationPs})`,
  ];
  // SAIF has no nets outside an instance.
  const outermost = root.signals.length > 0 ? [{ ...root, name: 'top' }] : root.children;
  const path: Iterator<RecordedScope, undefined>[] = [outermost.values()];
  while (path.length > 0) {
    const scope = path[path.length - 1].next().value;
    if (!scope) path.pop();
    const indent = '  '.repeat(Math.min(DEEPEST_INDENT, Math.max(0, path.length - 1)));
    lines.push(scope ? `${indent}(INSTANCE ${escapedName(scope.name) || '_'}` : `${indent})`);
    if (!scope) continue;
    path.push(scope.children.values());
    if (scope.signals.length === 0) continue;
    lines.push(`${indent}  (NET`);
    for (const signal of scope.signals) lines.push(`${indent}    ${entryOf(signal, durationPs)}`);
    lines.push(`${indent}  )`);
  }
  return `${lines.join('\n')}\n`;
}

function entryOf({ name, lowNs, highNs, toggles }: RecordedSignal, durationPs: number): string {
  const highPs = Math.round(1000 * highNs);
  const knownPs = Math.round(1000 * (lowNs + highNs));
  const times = `(T0 ${knownPs - highPs}) (T1 ${highPs}) (TX ${Math.max(0, durationPs - knownPs)})`;
  return `(${escapedName(name, true)} ${times} (TC ${Math.round(toggles)}) (IG 0))`;
}
