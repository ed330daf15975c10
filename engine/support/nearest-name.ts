import { leastBy, range } from './arrays.ts';

function editDistance(a: string, b: string): number {
  let row = range(b.length + 1);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length];
}

/** The known name that a misspelt one most likely stands for. One that it begins or extends counts as near. */
export function nearestName(misspelt: string, known: Iterable<string>): string | undefined {
  const typed = misspelt.toLowerCase();
  return leastBy(known, (name) => {
    const candidate = name.toLowerCase();
    const distance = editDistance(typed, candidate);
    return candidate.startsWith(typed) || typed.startsWith(candidate)
      ? Math.min(distance, 2 - 1 / (distance + 1))
      : distance;
  });
}
