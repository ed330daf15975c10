const CODES = { good: 32, bad: 31 };

/** For standard output. Node's `hasColors` heeds NO_COLOR, FORCE_COLOR and TERM, but only a terminal has it. */
export function coloured(text: string, mood: keyof typeof CODES): string {
  const { FORCE_COLOR = '0', NO_COLOR } = process.env;
  const isWanted = !NO_COLOR && (process.stdout.hasColors?.() ?? !['0', 'false'].includes(FORCE_COLOR));
  return isWanted ? `\u001b[${CODES[mood]}m${text}\u001b[39m` : text;
}
