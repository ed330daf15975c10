import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../engine/support/errors.ts';

export interface DetailedRouting {
  readonly hasFailedNets: boolean;
  /** By net, and then by layer. */
  readonly lengthsUm: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

const SCRIPT = `read_lef cells.lef
catch {layers 6}
verbose 1
via stack all
vdd vdd
gnd gnd
read_def placed.def
qrouter::standard_route routed.def false
quit
`;

/** Has qrouter route a placement on osu018. It works in `folder`. */
export function routeInDetail(def: string, lefFile: string, folder: string): DetailedRouting {
  copyFileSync(lefFile, join(folder, 'cells.lef'));
  writeFileSync(join(folder, 'placed.def'), def);
  writeFileSync(join(folder, 'route.tcl'), SCRIPT);
  try {
    const log = execFileSync('qrouter', ['-nog', '-noc', '-s', 'route.tcl'], {
      cwd: folder,
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'pipe'],
      maxBuffer: 2 ** 28,
    });
    const routed = readFileSync(join(folder, 'routed.def'), 'utf8');
    return { hasFailedNets: !log.includes('Final: No failed routes!'), lengthsUm: lengthsIn(routed) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).path !== 'qrouter') throw error;
    throw new InputError('this needs qrouter on the PATH');
  }
}

/** Each `ROUTED` or `NEW` names a layer and its points, in which a star repeats the coordinate before. */
function lengthsIn(def: string): DetailedRouting['lengthsUm'] {
  const unitsPerUm = Number(/UNITS DISTANCE MICRONS (\d+)/.exec(def)?.[1]);
  const nets = def
    .slice(def.search(/^NETS/m), def.search(/^END NETS/m))
    .split(/^\s*- /m)
    .slice(1);
  return new Map(
    nets.map((net) => {
      const lengthsUm = new Map<string, number>();
      for (const [, layer, points] of net.matchAll(/(?:ROUTED|NEW) (\S+)(.*)/g)) {
        let last: number[] | undefined;
        for (const [, ...words] of points.matchAll(/\( (\S+) (\S+) \)/g)) {
          const point = words.map((word, axis) => (word === '*' ? (last?.[axis] ?? 0) : Number(word)));
          const units = last ? Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) : 0;
          lengthsUm.set(layer, (lengthsUm.get(layer) ?? 0) + units / unitsPerUm);
          last = point;
        }
      }
      return [net.split(/\s/, 1)[0], lengthsUm];
    }),
  );
}
