import { range } from '../../../support/arrays.ts';

// A check of a detailed router's output by its geometry. It shares no code with our readers.

interface Piece {
  net: string;
  /** A via is on two. */
  layers: string[];
  box: number[];
  /** Pieces with the same terminal are joined inside their cell. */
  terminal?: string;
}

const itemsOf = (def: string, section: string): string[] =>
  [...def.matchAll(new RegExp(`^${section} \\d+ ;([^]*?)^END ${section}`, 'gm'))].flatMap(([, body]) =>
    body.split(/^\s*- /m).slice(1),
  );
const numbersIn = (text: string): number[] => text.match(/-?[\d.]+/g).map(Number);
const boxOf = ([x1, y1, x2, y2], halo = 0) => [
  Math.min(x1, x2) - halo,
  Math.min(y1, y2) - halo,
  Math.max(x1, x2) + halo,
  Math.max(y1, y2) + halo,
];

/** The opens and shorts of a layout on osu018, and how many nets of several terminals it has. */
export function checkRouting(def: string, lef: string): { faults: string[]; netCount: number } {
  const terminals = terminalsOf(def, lef);
  const pieces: Piece[] = [];
  const nets = itemsOf(def, 'NETS').map((item) => ({
    net: item.split(/\s/, 1)[0],
    names: [...item.split('+')[0].matchAll(/\( (\S+ \S+) \)/g)].map(([, name]) => name),
  }));
  const netOf = new Map(nets.flatMap(({ net, names }) => names.map((name) => [name, net])));
  for (const [terminal, shapes] of terminals) {
    const supply = / (vdd|gnd)$/.exec(terminal)?.[1];
    for (const shape of shapes)
      pieces.push({ ...shape, net: supply ?? netOf.get(terminal) ?? terminal, terminal: supply ?? terminal });
  }
  for (const item of itemsOf(def, 'NETS')) pieces.push(...wiresOf(item, false));
  for (const item of itemsOf(def, 'SPECIALNETS')) pieces.push(...wiresOf(item, true));

  const faults = new Set<string>();
  const leaders = range(pieces.length);
  const leaderOf = (piece: number): number => {
    let leader = piece;
    while (leaders[leader] !== leader) leader = leaders[leader] = leaders[leaders[leader]];
    return leader;
  };
  const firsts = new Map<string, number>();
  pieces.sort((a, b) => a.box[0] - b.box[0]);
  for (const [k, a] of pieces.entries()) {
    if (a.terminal && !firsts.has(a.terminal)) firsts.set(a.terminal, k);
    if (a.terminal) leaders[leaderOf(k)] = leaderOf(firsts.get(a.terminal));
    for (let other = k + 1; other < pieces.length && pieces[other].box[0] <= a.box[2]; other++) {
      const b = pieces[other];
      if (b.box[1] > a.box[3] || a.box[1] > b.box[3] || !a.layers.some((layer) => b.layers.includes(layer))) continue;
      if (a.net === b.net) leaders[leaderOf(other)] = leaderOf(k);
      else faults.add(`${a.net} touches ${b.net}`);
    }
  }
  for (const { net, names } of nets) {
    const ends = [...names, ...(firsts.has(net) ? [net] : [])];
    if (new Set(ends.map((name) => leaderOf(firsts.get(name)))).size > 1) faults.add(`${net} is open`);
  }
  return { faults: [...faults], netCount: nets.filter(({ names }) => names.length > 1).length };
}

/** The shapes of each `component pin` and each `PIN port`, in nm. */
function terminalsOf(def: string, lef: string): Map<string, { layers: string[]; box: number[] }[]> {
  const macros = new Map([...lef.matchAll(/^MACRO (\S+)([\s\S]*?)^END \1/gm)].map(([, name, body]) => [name, body]));
  const terminals = new Map();
  for (const item of itemsOf(def, 'COMPONENTS')) {
    const [, name, macro, x, y, orientation] = /^(\S+) (\S+) \+ PLACED \( (\S+) (\S+) \) (\w+)/.exec(item);
    const [width, height] = numbersIn(/SIZE.*/.exec(macros.get(macro))[0]).map((um) => um * 1000);
    const placed = (um: number, k: number): number => {
      const isTurned = (k % 2 === 0 ? ['FN', 'S'] : ['FS', 'S']).includes(orientation);
      return Math.round(Number([x, y][k % 2]) + (isTurned ? [width, height][k % 2] - um * 1000 : um * 1000));
    };
    for (const [, pin, body] of macros.get(macro).matchAll(/PIN (\S+)([\s\S]*?)END \1/g)) {
      const shapes = body
        .split('LAYER ')
        .slice(1)
        .flatMap((part) =>
          [...part.matchAll(/RECT(.*)/g)].map(([, rect]) => ({
            layers: [part.split(' ')[0]],
            box: boxOf(numbersIn(rect).map(placed)),
          })),
        );
      terminals.set(`${name} ${pin}`, shapes);
    }
  }
  for (const item of itemsOf(def, 'PINS')) {
    const [, layer, corners, origin] = /LAYER (\S+)([^+]*)\+ PLACED([^N]*)N/.exec(item);
    const box = numbersIn(corners).map((value, k) => value + numbersIn(origin)[k % 2]);
    terminals.set(`PIN ${item.split(' ')[0]}`, [{ layers: [layer], box }]);
  }
  return terminals;
}

/** Regular wires are 300 nm wide and vias 400 nm; a special wire states its width, and ends flush. */
function wiresOf(item: string, isSpecial: boolean): Piece[] {
  const net = item.split(/\s/, 1)[0];
  const pieces: Piece[] = [];
  for (const [, layer, width, path] of item.matchAll(/(?:ROUTED|NEW) (\S+) (\d*)(.*)/g)) {
    let last: number[] | undefined;
    for (const [, x, y, above, below] of path.matchAll(/\( (\S+) (\S+) \)|M(\d)_M(\d)/g)) {
      if (above) {
        pieces.push({ net, layers: [`metal${above}`, `metal${below}`], box: boxOf([...last, ...last], 200) });
        continue;
      }
      const point = [x, y].map((word, axis) => (word === '*' ? last[axis] : Number(word)));
      if (last) {
        const [wide, flush] = [isSpecial ? Number(width) / 2 : 150, isSpecial ? 0 : 150].map((halo) =>
          boxOf([...last, ...point], halo),
        );
        const across = point[0] === last[0] ? 0 : 1;
        pieces.push({ net, layers: [layer], box: wide.map((edge, k) => (k % 2 === across ? edge : flush[k])) });
      }
      last = point;
    }
  }
  return pieces;
}
