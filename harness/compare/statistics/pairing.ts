export interface Pairable {
  readonly name: string;
  readonly flow: string;
  readonly seed: number;
  readonly key: string;
}

export interface Pair<Result> {
  readonly base: Result;
  readonly head: Result;
}

export interface Pairing<Result> {
  /** The same case under the same key, whatever its status on either side. In the head's order. */
  readonly pairs: Pair<Result>[];
  /** The same case under another circuit, library, conditions or measurement version: its figures must not be compared. */
  readonly rekeyed: Pair<Result>[];
  readonly added: Result[];
  readonly vanished: Result[];
}

/** What a key says of how a result was measured, apart from what was asked. A design's history needs only this alike. */
export function measurementOf(key: string): string {
  return key.slice(key.indexOf('-') + 1);
}

export interface PairingOptions {
  /** Ignores the flow, to set one flow against another. */
  readonly acrossFlows?: boolean;
  /** Pairs a case with itself under another circuit or other conditions. */
  readonly acrossEdits?: boolean;
}

/** Matches results by name, flow and seed. */
export function pairResults<Result extends Pairable>(
  baseResults: readonly Result[],
  headResults: readonly Result[],
  { acrossFlows = false, acrossEdits = false }: PairingOptions = {},
): Pairing<Result> {
  const identity = ({ name, flow, seed }: Result): string => JSON.stringify([name, acrossFlows ? '' : flow, seed]);
  const keyOf = ({ key }: Result): string => (acrossEdits ? measurementOf(key) : key);
  const unmatched = new Map(baseResults.map((result) => [identity(result), result]));
  const pairs: Pair<Result>[] = [];
  const rekeyed: Pair<Result>[] = [];
  const added: Result[] = [];
  for (const head of headResults) {
    const base = unmatched.get(identity(head));
    unmatched.delete(identity(head));
    if (base) (keyOf(base) === keyOf(head) ? pairs : rekeyed).push({ base, head });
    else added.push(head);
  }
  return { pairs, rekeyed, added, vanished: [...unmatched.values()] };
}
