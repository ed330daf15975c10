/**
 * The program that runs the WebAssembly build of Yosys, whose interface is asynchronous while our readers are not.
 * It takes a `YosysJob` on standard input and answers with the files that Yosys wrote. Yosys sees no real file.
 */
import { text } from 'node:stream/consumers';

export interface YosysJob {
  readonly args: readonly string[];
  readonly files: Readonly<Record<string, string>>;
  readonly wanted: readonly string[];
}

const { args, files, wanted }: YosysJob = JSON.parse(await text(process.stdin));
const { runYosys } = await import(process.argv[2]);
const stderr = (bytes: Uint8Array | null): boolean => process.stderr.write(Buffer.from(bytes ?? []));
let written: Record<string, Uint8Array>;
try {
  written = await runYosys(args, files, { stdout: null, stderr, decodeASCII: false, fetchProgress: () => {} });
} catch (error) {
  written = (error as { files?: typeof written }).files ?? {};
  if (Object.keys(written).length === 0) console.error(`ERROR: Yosys crashed (${String(error).split('\n')[0]})`);
  process.exitCode = 1;
}
process.stdout.write(JSON.stringify(wanted.map((name) => Buffer.from(written[name] ?? []).toString())));
