export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output';
  /** Makes the port a bus, declared as `[left:right]`. Its bits are listed from `right` to `left`. */
  readonly range?: { readonly left: number; readonly right: number };
  /** An `inout` port is an input, which shows the state of the pad, and an output of the same name if it is driven. */
  readonly isInout?: boolean;
}

/** A named group of nets, least significant first. */
export interface Bus {
  readonly name: string;
  readonly nets: readonly number[];
  /** Set where the nets were on a port of an instance that has been flattened. */
  readonly boundary?: { readonly instance: string; readonly module: string; readonly port: Port };
}

/** Each port with its share of `bits`, which lists the input bits and then the output bits. */
export function bitsByPort<Bit>(ports: readonly Port[], bits: readonly Bit[]): [Port, Bit[]][] {
  const widthOf = ({ range }: Port): number => (range ? Math.abs(range.left - range.right) + 1 : 1);
  const inputCount = ports.reduce((count, port) => count + (port.direction === 'input' ? widthOf(port) : 0), 0);
  const ends = { input: 0, output: inputCount };
  return ports.map((port) => {
    const start = ends[port.direction];
    ends[port.direction] += widthOf(port);
    return [port, bits.slice(start, ends[port.direction])];
  });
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

/** Groups names such as `addr[3]` by bus. Gives the positions of each bus's bits, lowest index first. */
export function bitsByBus(names: readonly string[]): Map<string, number[]> {
  const parts = names.map((name) => /^(.+)\[(\d+)\]$/.exec(name) ?? ['', name, '0']);
  const buses = new Map<string, number[]>();
  for (const [position, [, bus]] of parts.entries()) buses.set(bus, [...(buses.get(bus) ?? []), position]);
  for (const bits of buses.values()) bits.sort((a, b) => Number(parts[a][2]) - Number(parts[b][2]));
  return buses;
}
