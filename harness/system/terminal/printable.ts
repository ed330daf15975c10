/** Text from a file or a commit must not move the cursor, colour the terminal, or give a CI system a command. */
export function printable(text: string): string {
  return text
    .replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ')
    .replace(/^(\s*:)(?=:)|##(?=\[|vso\[)/g, '$& ');
}

/** The same for text of several lines. All but the first are indented, so that none passes for one of ours. */
export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n  ');
}
