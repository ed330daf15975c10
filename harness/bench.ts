import { InputError } from '../engine/support/errors.ts';
import { importModule, moduleNames } from './module-folder.ts';
import { EXIT_NOT_DONE } from './terminal/exit-codes.ts';

/** Each file directly in `benchmarks/` is one benchmark or experiment: `npm run bench -- NAME [ARGUMENT…]`. */
interface BenchmarkModule {
  run(args: string[]): Promise<void> | void;
}

const folder = new URL('./benchmarks/', import.meta.url);
const [name, ...args] = process.argv.slice(2);
try {
  const names = moduleNames(folder);
  if (!names.includes(name)) throw new InputError(`name a benchmark: ${names.join(', ')}`);
  await (await importModule<BenchmarkModule>(folder, name)).run(args);
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = EXIT_NOT_DONE;
}
