export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output';
  /** Makes the port a bus, declared as `[left:right]`. Its bits are listed from `right` to `left`. */
  readonly range?: { readonly left: number; readonly right: number };
}

/** A named group of nets, least significant first. */
export interface Bus {
  readonly name: string;
  readonly nets: readonly number[];
}

export function bitNames({ name, range }: Port): string[] {
  if (!range) return [name];
  const step = range.left >= range.right ? 1 : -1;
  return Array.from(
    { length: Math.abs(range.left - range.right) + 1 },
    (_, bit) => `${name}[${range.right + bit * step}]`,
  );
}

/** Single-bit ports: the inputs, then the outputs. */
export function scalarPorts(inputs: readonly string[], outputs: readonly string[]): Port[] {
  return [
    ...inputs.map((name): Port => ({ name, direction: 'input' })),
    ...outputs.map((name): Port => ({ name, direction: 'output' })),
  ];
}
