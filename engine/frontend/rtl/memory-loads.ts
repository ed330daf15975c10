/**
 * `$readmemh("rom.hex", core.ram.words)`, which Yosys's own parser refuses. The call is turned on a proxy memory in its
 * own module, so that Yosys evaluates it; what it loads is then handed down to the instance.
 */
import { InputError } from '../../support/errors.ts';
import { digitsOf, numberOf, plainValue, type RtlilCell, type RtlilModule } from './rtlil.ts';
import type { Sources } from './sources.ts';

const PROXY = '\\gatewatch$load$';
const PROXY_WIDTH = 512;
const PROXY_WORDS = 2 ** 20;
const LOAD = /(\$readmem[bh]\s*\([^;]*?,\s*)([A-Za-z_][\w$[\]]*(?:\.[\w$[\]]+)+)(?=\s*[,)])|\bendmodule\b/g;

export function withProxyMemories(text: string): string {
  const paths = new Set<string>();
  return text.replace(LOAD, (end, call: string | undefined, path: string) => {
    if (call) {
      paths.add(path);
      return `${call}${PROXY}${path} `;
    }
    const declare = (each: string): string =>
      `(* nomem2reg *) reg [${PROXY_WIDTH - 1}:0] ${PROXY}${each} [0:${PROXY_WORDS - 1}]; `;
    const declarations = [...paths].map(declare).join('');
    paths.clear();
    return declarations + end;
  });
}

/** The modules without proxies. Each instance on the way to a loaded memory gets a module of its own. */
export function forwardLoads(given: readonly RtlilModule[], sources: Sources): RtlilModule[] {
  const memoryOf = (cell: RtlilCell): string => String(plainValue(cell.parameters.get('MEMID') ?? '""'));
  const loads = given.map(({ cells }) => cells.filter((cell) => memoryOf(cell).startsWith(PROXY)));
  const modules = given.map((module) => ({
    ...module,
    memories: module.memories.filter(({ name }) => !name.startsWith(PROXY)),
    cells: module.cells.filter((cell) => !memoryOf(cell).startsWith(PROXY)),
  }));
  for (const [index, load] of loads.flatMap((cells, at) => cells.map((cell) => [at, cell] as const))) {
    const path = memoryOf(load).slice(PROXY.length);
    const refuse = (cause: string): never => {
      throw new InputError(`${path} cannot be loaded: ${cause}`, sources.locate(load.name));
    };
    let module = modules[index];
    const ownName = `${module.name.split('\\')[1]}.`;
    let rest = `\\${path.startsWith(ownName) ? path.slice(ownName.length) : path}`;
    while (!module.memories.some(({ name }) => name === rest)) {
      const at = module.cells.findIndex(({ name }) => rest.startsWith(`${name}.`));
      const inner =
        modules.find(({ name }) => name === module.cells[at]?.type) ?? refuse('it is no memory below this module');
      const copy = {
        ...inner,
        name: `$paramod$${modules.length}\\${inner.name.split('\\')[1]}`,
        cells: [...inner.cells],
      };
      rest = `\\${rest.slice(module.cells[at].name.length + 1)}`;
      module.cells[at] = { ...module.cells[at], type: copy.name };
      modules.push(copy);
      module = copy;
    }
    const { options } = module.memories.find(({ name }) => name === rest) as RtlilModule['memories'][number];
    const width = options.get('width') ?? 1;
    if (width > PROXY_WIDTH || options.get('offset'))
      refuse(`it must start at word 0 and have at most ${PROXY_WIDTH} bits a word`);
    const digits = (load.connections.get('\\DATA') ?? []).join('');
    const words = Array.from({ length: digits.length / PROXY_WIDTH }, (_, k) => digits.substr(k * PROXY_WIDTH, width));
    // Verilog leaves the order of initial blocks open. A load from above is meant to have the last word.
    const priority = String(2 ** 30 + numberOf(load.parameters.get('PRIORITY')));
    module.cells.push({
      ...load,
      name: '$load',
      attributes: new Map(),
      parameters: new Map([...load.parameters, ['MEMID', JSON.stringify(rest)], ['PRIORITY', priority]]),
      connections: new Map([
        ...load.connections,
        ['\\DATA', words],
        ['\\EN', [digitsOf(`${width}'${'1'.repeat(width)}`)]],
      ]),
    });
  }
  return modules;
}
