/** SAIF and SDF put a backslash before each special character. A final `[index]` stays bare, as a bit of a bus. */
export function escapedName(name: string, mayBeBit = false): string {
  const index = (mayBeBit && /\[\d+\]$/.exec(name)?.[0]) || '';
  return name.slice(0, name.length - index.length).replace(/\W/g, '\\$&') + index;
}
