// `npm start`: from a fresh clone to a report.
import { statSync } from 'node:fs';
import { hasBuildTools, installBuildTools, node, npm } from './npm.mjs';

const changedMs = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (!hasBuildTools() || changedMs('node_modules/.package-lock.json') < changedMs('package-lock.json')) {
  installBuildTools();
}
npm('run', '--silent', 'build');
node('dist/harness/cli.js', 'run', '--report', ...process.argv.slice(2));
