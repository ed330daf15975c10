// `npm start`: from a fresh clone to a report.
import './install.mjs';
import { node, npm } from './npm.mjs';

npm('run', '--silent', 'build');
node('dist/harness/cli.js', 'run', '--report', ...process.argv.slice(2));
