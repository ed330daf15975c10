/** Since the process began. It counts all threads, so it includes the compiler and the garbage collector. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function withCpuSeconds<Result>(work: () => Result): [Result, number] {
  const before = cpuSeconds();
  return [work(), cpuSeconds() - before];
}

/** By what factor ten times the size would multiply the time, going by two measurements. */
export function tenfoldGrowth(timeRatio: number, sizeRatio: number): number {
  return timeRatio ** (1 / Math.log10(sizeRatio));
}
