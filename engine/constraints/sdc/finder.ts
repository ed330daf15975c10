import { instancePathOf, instancePathsOf, modulePinsOf } from '../../design/hierarchy.ts';
import { NONE } from '../../design/model.ts';
import { leastBy, range } from '../../support/arrays.ts';
import type { Interpreter } from '../tcl/interpreter.ts';
import { matchesGlob, Regex } from '../tcl/patterns.ts';
import type { Kind, Objects, SdcObject } from './objects.ts';

export interface Matching {
  readonly isRegex?: boolean;
  readonly ignoresCase?: boolean;
  /** The pattern may match at any level of the hierarchy. */
  readonly isHierarchical?: boolean;
}

const STEPS_A_NAME = 1 / 32;

type Entry = readonly [name: string, index: number];

/** Finds objects by pattern. Names are sorted, so a pattern costs only as much as the names that share its beginning. */
export class Finder {
  separator = '/';
  private readonly objects: Objects;
  private readonly tcl: Interpreter;
  private readonly sorted = new Map<Kind, readonly Entry[]>();

  constructor(objects: Objects, tcl: Interpreter) {
    this.objects = objects;
    this.tcl = tcl;
  }

  find(kind: Kind, given: string, matching: Matching = {}): SdcObject[] {
    let pattern = matching.isRegex ? given : given.replace(/\\([^\w\\])/g, '$1').replaceAll(this.separator, '/');
    // All libraries are one here.
    if (kind === 'lib_cell') pattern = pattern.slice(pattern.lastIndexOf('/') + 1);
    let found = kind === 'pin' ? this.pins(pattern, matching) : this.named(kind, pattern, matching);
    if (found.length === 0 && !matching.isRegex) found = this.ofInstances(kind, pattern, matching);
    // The name of a bus stands for its bits.
    if ((kind === 'port' || kind === 'net') && !matching.isRegex && !pattern.endsWith('*')) {
      found = [...found, ...this.named(kind, `${pattern}[*]`, matching)];
    }
    this.tcl.spend(6 + found.length / 4);
    return [...new Set(found)].sort((a, b) => a - b).map((index) => ({ kind, index }));
  }

  private named(kind: Kind, pattern: string, matching: Matching): number[] {
    const entries = this.entriesOf(kind);
    const { isRegex, ignoresCase, isHierarchical } = matching;
    const prefix = isRegex || ignoresCase || isHierarchical ? '' : pattern.split(/[*?]/, 1)[0];
    let first = 0;
    for (let end = entries.length; first < end; ) {
      const middle = (first + end) >> 1;
      if (entries[middle][0] < prefix) first = middle + 1;
      else end = middle;
    }
    const matches = this.matcherOf(pattern, matching);
    const found: number[] = [];
    for (let at = first; at < entries.length && entries[at][0].startsWith(prefix); at++) {
      if (matches(entries[at][0])) found.push(entries[at][1]);
      else if (prefix === pattern) break;
    }
    return found;
  }

  private pins(pattern: string, matching: Matching): number[] {
    const { objects } = this;
    const cut = matching.isRegex ? -1 : pattern.lastIndexOf('/');
    const matches = cut < 0 ? this.matcherOf(pattern, matching) : this.matcherOf(pattern.slice(cut + 1), matching);
    return this.named('cell', cut < 0 ? '*' : pattern.slice(0, cut), cut < 0 ? {} : matching).flatMap((index) => {
      const before = cut < 0 ? `${objects.nameOf({ kind: 'cell', index })}/` : '';
      return objects.pinsOf(index).filter((pin) => objects.pinNames(pin).some((name) => matches(before + name)));
    });
  }

  /** The design is flat, so a module instance stands for its cells, and its pin for the pins inside that it leads to. */
  private ofInstances(kind: Kind, pattern: string, matching: Matching): number[] {
    const { model } = this.objects;
    if (model.buses.length === 0 || (kind !== 'cell' && kind !== 'pin')) return [];
    const matches = this.matcherOf(pattern, matching);
    const isIn = (instance: string, cell: number): boolean =>
      `${instancePathOf(model, cell)}/`.startsWith(`${instance}/`);
    if (kind === 'cell') {
      return instancePathsOf(model)
        .filter(matches)
        .flatMap((instance) => {
          this.tcl.spend(model.cellCount / 16);
          return model.cells().filter((cell) => isIn(instance, cell));
        });
    }
    return modulePinsOf(model).flatMap(({ instance, pin, direction, net }) => {
      if (net === NONE || ![pin, pin.replace(/\[\d+\]$/, '')].some((name) => matches(`${instance}/${name}`))) return [];
      const pins = direction === 'input' ? model.sinks(net) : [model.driverPin(net)];
      return pins.filter((own) => own !== NONE && isIn(instance, model.pinCell(own)));
    });
  }

  private matcherOf(pattern: string, { isRegex, ignoresCase, isHierarchical }: Matching): (name: string) => boolean {
    const { tcl } = this;
    if (isRegex) {
      const regex = new Regex(tcl, isHierarchical ? `(?:.*/)?(?:${pattern})` : pattern, ignoresCase);
      return (name) => regex.matchesWhole(name);
    }
    const folded = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
    const globs = (isHierarchical && pattern[0] !== '*' ? [pattern, `*/${pattern}`] : [pattern]).map(folded);
    // Most names lack the pattern's longest run of plain characters, which is quick to see.
    const run = leastBy(globs[0].split(/[*?]/), ({ length }) => -length) as string;
    const isRunEnough = globs[0] === '*' || globs[0] === `*${run}*`;
    return (name) => {
      const text = folded(name);
      tcl.spend(STEPS_A_NAME);
      return text.includes(run) && (isRunEnough || globs.some((glob) => matchesGlob(tcl, glob, text, false)));
    };
  }

  private entriesOf(kind: Kind): readonly Entry[] {
    const { objects } = this;
    const known = this.sorted.get(kind);
    if (known && (kind !== 'clock' || known.length === objects.count(kind))) return known;
    const { outputs, entity } = objects.model;
    const own = range(objects.count(kind)).map((index): Entry => [objects.nameOf({ kind, index }), index]);
    const aliases = kind === 'net' ? entity.outputNames.map((name, bit): Entry => [name, outputs[bit]]) : [];
    const entries = [...own, ...aliases]
      .filter(([name, index]) => name !== '' && index >= 0)
      .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
    if (kind === 'clock') this.tcl.spend(entries.length);
    this.sorted.set(kind, entries);
    return entries;
  }
}
