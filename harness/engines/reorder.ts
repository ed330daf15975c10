import { range } from '../../engine/support/arrays.ts';
import { Random } from '../../engine/support/random.ts';

/**
 * Our own BLIF in another order that keeps the function: of its covers, and of each cover's inputs and cubes. It stands
 * in for a seed (Kahng and Mantik, ISQED 2002). Seed 1 changes nothing. `ports` suits only a tool that keeps their names.
 */
export function reordered(blif: string, seed: number, { ports = false } = {}): string {
  if (seed === 1) return blif;
  const random = new Random(seed);
  const shuffled = <Item>(items: readonly Item[]): Item[] => {
    const copy = [...items];
    random.shuffle(copy);
    return copy;
  };
  const cover = (block: string): string => {
    const [head, ...cubes] = block.trimEnd().split('\n');
    const inputs = head.split(/ +/).slice(1);
    const output = inputs.pop();
    const order = shuffled(range(inputs.length));
    const lines = shuffled(cubes).map((cube) => order.map((at) => cube[at]).join('') + cube.slice(inputs.length));
    return [['.names', ...order.map((at) => inputs[at]), output].join(' '), ...lines, ''].join('\n');
  };
  const [main, ...rest] = blif.replaceAll('\\\n', ' ').split(/^(?=\.(?:exdc|end)\b)/m);
  const blocks = main.split(/^(?=\.)/m);
  const covers = shuffled(blocks.filter((block) => block.startsWith('.names ')));
  const others = blocks
    .filter((block) => !block.startsWith('.names '))
    .map((block) => {
      const [keyword, ...names] = block.trim().split(/\s+/);
      // An `.exdc` part lists the ports again, in the same order.
      return ports && rest.length === 1 && /^\.(in|out)puts$/.test(keyword)
        ? `${[keyword, ...shuffled(names)].join(' ')}\n`
        : block;
    });
  return [...others, ...covers.map(cover), ...rest].join('');
}
