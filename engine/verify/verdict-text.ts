import type { Premises, Unproved } from './verdict.ts';

/** One line for the resets, and one for each assumption and warning. */
export function describePremises({ resets = [], assumptions = [], warnings = [] }: Premises): string[] {
  const applied = resets.map(({ port, active }) => `${port}=${active}`).join(', ');
  return [
    ...(applied ? [`reset: ${applied}`] : []),
    ...assumptions.map((text) => `assumed: ${text}`),
    ...warnings.map((text) => `warning: ${text}`),
  ];
}

/** Such as `outputs y[0], y[1] and 30 more; register count[3]`. */
export function describeUnproved({ outputs, outputCount, registers, registerCount }: Unproved): string {
  const list = (kind: string, names: readonly string[], count: number): string =>
    `${kind}${count > 1 ? 's' : ''} ${names.join(', ')}${count > names.length ? ` and ${count - names.length} more` : ''}`;
  const open = list('output', outputs, outputCount);
  return registerCount > 0 ? `${open}; ${list('register', registers, registerCount)}` : open;
}
