const given: Record<string, number> = Object.fromEntries(
  (process.env.K ?? '')
    .split(',')
    .filter(Boolean)
    .map((s) => [s.split('=')[0], Number(s.split('=')[1])]),
);
export const K = (name: string, fallback: number): number => given[name] ?? fallback;
