import { printable } from './printable.ts';

/** Tells the user something on standard error, which leaves standard output to the result. */
export function note(message: string): void {
  console.error(`gatewatch: ${printable(message)}`);
}
