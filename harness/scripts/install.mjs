// Before `npm start` and `npm test`, each of which must work in a fresh clone.
import { statSync } from 'node:fs';
import { hasBuildTools, installBuildTools } from './npm.mjs';

const changedMs = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (!hasBuildTools() || changedMs('node_modules/.package-lock.json') < changedMs('package-lock.json')) {
  installBuildTools();
}
