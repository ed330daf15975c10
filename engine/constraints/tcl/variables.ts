import { quoted } from '../../reading/source.ts';
import { TclError } from './errors.ts';

/** Frames share one through `global` and `upvar`. */
interface Variable {
  value?: string | Map<string, string>;
}

type Frame = Map<string, Variable>;

/** The variables of the top level and of each procedure that is running. A name may be `array(element)`. */
export class Variables {
  /** The top level comes first. */
  frames: Frame[] = [new Map()];

  constructor(environment: ReadonlyMap<string, string>) {
    this.variable('env').value = new Map(environment);
  }

  find(name: string): string | undefined {
    const [base, element] = split(name);
    const { value } = this.variable(base);
    if (typeof value === 'string') return element === undefined ? value : undefined;
    return element === undefined ? undefined : value?.get(element);
  }

  get(name: string): string {
    const value = this.find(name);
    if (value !== undefined) return value;
    const [base, element] = split(name);
    if (element === undefined || this.variable(base) !== this.variable('::env')) {
      throw new TclError(`the variable ${quoted(name)} is not set`);
    }
    throw new TclError(`the environment variable ${quoted(element)} is not set`);
  }

  set(name: string, value: string): string {
    const [base, element] = split(name);
    if (element !== undefined) this.array(base).set(element, value);
    else if (this.findArray(base)) throw new TclError(`${quoted(base)} is an array`);
    else this.variable(base).value = value;
    return value;
  }

  exists(name: string): boolean {
    return this.find(name) !== undefined || this.findArray(name) !== undefined;
  }

  unset(name: string): void {
    const [base, element] = split(name);
    if (element === undefined) this.variable(base).value = undefined;
    else this.findArray(base)?.delete(element);
  }

  findArray(name: string): Map<string, string> | undefined {
    const { value } = this.variable(name);
    return typeof value === 'string' ? undefined : value;
  }

  /** Makes it if need be. */
  array(name: string): Map<string, string> {
    const variable = this.variable(name);
    variable.value ??= new Map();
    if (typeof variable.value === 'string') throw new TclError(`${quoted(name)} is not an array`);
    return variable.value;
  }

  /** Lets `local` stand for the variable `other` of the frame at `level`. */
  link(local: string, other: string, level: number): void {
    if (split(other)[1] !== undefined) throw new TclError('a link to one element of an array is not supported');
    this.frames[this.frames.length - 1].set(local, this.variable(other, level));
  }

  private variable(name: string, level = this.frames.length - 1): Variable {
    const isGlobal = name.startsWith('::');
    const [frame, key] = isGlobal ? [this.frames[0], name.slice(2)] : [this.frames[level], name];
    let variable = frame.get(key);
    if (!variable) {
      variable = {};
      frame.set(key, variable);
    }
    return variable;
  }
}

function split(name: string): [base: string, element?: string] {
  const open = name.endsWith(')') ? name.indexOf('(') : -1;
  return open < 0 ? [name] : [name.slice(0, open), name.slice(open + 1, -1)];
}
