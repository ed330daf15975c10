import { METRICS } from '../../records/metrics.ts';
import type { Commit, Metric } from '../../records/run-record.ts';

export const TRAILER = 'Gatewatch-Accept';

/** A metric's regression, or `suite`: the loss of cases that were removed or redefined. */
export type Subject = Metric | 'suite';

export interface Trailers {
  readonly accepted: { readonly subjects: readonly Subject[]; readonly reason: string }[];
  /** Lines that look like acceptances and accept nothing. */
  readonly malformed: string[];
}

const SUBJECTS: readonly string[] = [...METRICS, 'suite'];

/**
 * Reads each `Gatewatch-Accept: power, area: the reason`. It may stand anywhere in the body, because a squashed
 * merge buries trailers in the middle; an indented line is a quotation, or continues the reason above it.
 */
export function readTrailers(message: string): Trailers {
  const trailers: Trailers = { accepted: [], malformed: [] };
  const pattern = new RegExp(`^${TRAILER}[ \\t]*:(.*(?:\\n[ \\t]+\\S.*)*)`, 'gim');
  for (const [line, value] of message.replaceAll('\r\n', '\n').matchAll(pattern)) {
    const [list, ...rest] = value.replace(/\s+/g, ' ').split(':');
    const subjects = list.trim().toLowerCase().split(/[ ,]+/);
    const reason = rest.join(':').trim();
    if (reason && subjects.every((subject) => SUBJECTS.includes(subject))) {
      trailers.accepted.push({ subjects: subjects as Subject[], reason });
    } else trailers.malformed.push(line);
  }
  return trailers;
}

/** The accepted regressions, as a run record keeps them. */
export function acceptancesIn(message: string): NonNullable<Commit['accepted']> {
  return readTrailers(message)
    .accepted.map(({ subjects, reason }) => ({ metrics: subjects.filter((subject) => subject !== 'suite'), reason }))
    .filter(({ metrics }) => metrics.length > 0);
}
