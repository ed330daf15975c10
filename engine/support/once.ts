/** Computes on the first call, and gives the same value from then on. */
export function once<Value>(compute: () => Value): () => Value {
  let held: [Value] | undefined;
  return () => {
    held ??= [compute()];
    return held[0];
  };
}
