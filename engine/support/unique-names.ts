/** Hands out names so that no two things share one. */
export class UniqueNames {
  private readonly taken = new Set<string>();
  private readonly nextSuffixes = new Map<string, number>();

  /** Takes `name` if it is free. */
  reserve(name: string): boolean {
    const { size } = this.taken;
    return this.taken.add(name).size > size;
  }

  /** `name` itself, or else the first free `name_1`, `name_2`, … */
  claim(name: string): string {
    if (this.reserve(name)) return name;
    let suffix = this.nextSuffixes.get(name) ?? 1;
    while (!this.reserve(`${name}_${suffix}`)) suffix++;
    this.nextSuffixes.set(name, suffix + 1);
    return `${name}_${suffix}`;
  }
}
