import { quoted } from '../../reading/source.ts';
import { TclError } from './errors.ts';
import type { Call } from './interpreter.ts';
import { needInteger, needNumeric, textOf } from './numbers.ts';

const FIELD = /%([-+ 0#]*)(\*|\d*)(?:\.(\*|\d*))?l{0,2}(.?)/gs;
const RADIXES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8, b: 2, u: 10 };
const MAX_DIGITS = 90;

/** Tcl's `format`. */
export function format({ tcl, args: [template, ...values] }: Call): string {
  let [taken, length] = [0, template.length];
  tcl.spend(template.length / 4);
  const take = (): string => {
    if (taken === values.length) throw new TclError('format has more fields than arguments');
    return values[taken++];
  };
  const sizeOf = (text: string): number => Number(text === '*' ? needInteger(take()) : text);
  return template.replace(
    FIELD,
    (field, flags: string, widthText: string, precisionText: string | undefined, kind: string) => {
      if (kind === '%') return '%';
      if (kind === '' || !'sdicuxXobfeEgG'.includes(kind)) throw new TclError(`format has no field ${quoted(field)}`);
      const width = sizeOf(widthText);
      const text = convert(kind, precisionText === undefined ? undefined : Math.max(0, sizeOf(precisionText)), take());
      const mark = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
      const [, sign, digits] = 'sc'.includes(kind) ? ['', '', text] : (/^(-?)(.*)/.exec(text) as RegExpExecArray);
      const lead =
        (sign || ('difeEgG'.includes(kind) ? mark : '')) + (flags.includes('#') && /x/i.test(kind) ? `0${kind}` : '');
      length += Math.max(Math.abs(width), text.length);
      tcl.checkLength(length);
      tcl.spendOn(Math.max(Math.abs(width), text.length));
      if (flags.includes('-') || width < 0) return (lead + digits).padEnd(Math.abs(width));
      return flags.includes('0') ? lead + digits.padStart(width - lead.length, '0') : (lead + digits).padStart(width);
    },
  );
}

function convert(kind: string, precision: number | undefined, value: string): string {
  if (kind === 's') return value.slice(0, precision);
  if (kind === 'c') return String.fromCharCode(Number(needInteger(value)));
  const places = Math.min(MAX_DIGITS, precision ?? 6);
  let text: string;
  if (kind in RADIXES) text = BigInt.asUintN(64, needInteger(value)).toString(RADIXES[kind]);
  else if (kind === 'd' || kind === 'i') text = String(needInteger(value));
  else text = realText(kind.toLowerCase(), places, Number(needNumeric(value)));
  if (precision !== undefined && !/[feg]/i.test(kind))
    text = text.replace(/\w+/, (digits) => digits.padStart(places, '0'));
  return /[A-Z]/.test(kind) ? text.toUpperCase() : text;
}

function realText(kind: string, places: number, value: number): string {
  if (!Number.isFinite(value)) return textOf(value);
  if (kind === 'f') return fixed(value, places);
  if (kind === 'e') return value.toExponential(places).replace(/(e[-+])(\d)$/, '$10$2');
  const digits = Math.max(1, places);
  const exponent = Number(value.toExponential(digits - 1).split('e')[1]);
  const isPlain = exponent >= -4 && exponent < digits;
  const text = isPlain ? fixed(value, digits - 1 - exponent) : realText('e', digits - 1, value);
  return text.includes('.') ? text.replace(/\.?0*(?=e|$)/, '') : text;
}

/** C rounds an exact half to the even digit, where `toFixed` rounds it up. */
function fixed(value: number, places: number): string {
  const exact = value.toFixed(100);
  const end = exact.indexOf('.') + places + 1;
  const kept = exact.slice(0, places === 0 ? end - 1 : end);
  return /^50*$/.test(exact.slice(end)) && /[02468]$/.test(kept) ? kept : value.toFixed(places);
}
