import { HARNESS_METRICS } from '../../records/metrics.ts';
import type { Commit } from '../../records/run-record.ts';

export const TRAILER = 'Gatewatch-Accept';

export interface Trailers {
  /** A subject is a metric, or one of `OTHER_SUBJECTS`. */
  readonly accepted: { readonly subjects: readonly string[]; readonly reason: string }[];
  /** Lines that look like acceptances and accept nothing. */
  readonly malformed: string[];
}

/** Timing that is newly missed; a proof that is lost; cases that were removed, redefined or made easier. */
const OTHER_SUBJECTS = ['timing', 'proof', 'suite'];

/**
 * Reads each `Gatewatch-Accept: power, area: the reason`. It may stand anywhere in the body, because a squashed
 * merge buries trailers in the middle; an indented line is a quotation, or continues the reason above it.
 */
export function readTrailers(message: string, declared: readonly string[] = []): Trailers {
  const known = [...HARNESS_METRICS, ...OTHER_SUBJECTS, ...declared];
  const trailers: Trailers = { accepted: [], malformed: [] };
  const pattern = new RegExp(`^${TRAILER}[ \\t]*:(.*(?:\\n[ \\t]+\\S.*)*)`, 'gim');
  for (const [line, value] of unsquashed(message.replaceAll('\r\n', '\n')).matchAll(pattern)) {
    const [list, ...rest] = value.replace(/\s+/g, ' ').split(':');
    const words = list.trim().toLowerCase().split(/[ ,]+/);
    const reason = rest.join(':').trim();
    const matches = words.map((word) => known.filter((subject) => subject.toLowerCase() === word));
    if (reason && matches.every((found) => found.length > 0)) {
      trailers.accepted.push({ subjects: [...new Set(matches.flat())], reason });
    } else trailers.malformed.push(line);
  }
  return trailers;
}

/** `git merge --squash` lists the commits as `git log` does, with their messages indented by four spaces. */
function unsquashed(message: string): string {
  const entry = /^commit [0-9a-f]{40,64}.*\n(?:\w+: .*\n)+((?:(?: {4}.*)?(?:\n|$))*)/gm;
  return message.replace(entry, (_, body: string) => body.replace(/^ {4}/gm, ''));
}

/** The accepted regressions, as a run record keeps them. */
export function acceptancesIn(message: string, declared?: readonly string[]): NonNullable<Commit['accepted']> {
  return readTrailers(message, declared)
    .accepted.map(({ subjects, reason }) => ({ metrics: subjects.filter((subject) => subject !== 'suite'), reason }))
    .filter(({ metrics }) => metrics.length > 0);
}
