import { InputError } from '../engine/support/errors.ts';
import { importModule, moduleNames } from './cli/module-folder.ts';
import { runMain } from './system/terminal/failure.ts';

/** Each file directly in `bench/` is one benchmark or experiment: `npm run bench -- NAME [ARGUMENT…]`. */
interface BenchmarkModule {
  run(args: string[]): Promise<void> | void;
}

const folder = new URL('./bench/', import.meta.url);
const [name, ...args] = process.argv.slice(2);
await runMain(async () => {
  const names = moduleNames(folder);
  if (!names.includes(name)) throw new InputError(`name a benchmark: ${names.join(', ')}`);
  await (await importModule<BenchmarkModule>(folder, name)).run(args);
});
