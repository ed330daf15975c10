// npm's `prepare`: builds dist/ for `npm pack`, for an install from a git URL, and after `npm install` in a clone.
import { existsSync, rmSync } from 'node:fs';
import { hasBuildTools, installBuildTools, npm } from './npm.mjs';

const { npm_config_global, npm_config_install_links, _PACOTE_NO_PREPARE_: isGitInstall } = process.env;

// npm would link the global command to a clone that it is about to delete.
if (isGitInstall && npm_config_global === 'true' && npm_config_install_links !== 'true') {
  console.error('gatewatch: for a global install from a git URL, npm needs the flag --install-links');
  process.exit(2);
}

// npm 10 and older run `prepare` for `npm pack` even when told to run no scripts. An installed package has no sources.
if (process.env.npm_config_ignore_scripts !== 'true' && existsSync('tsconfig.json')) {
  if (!hasBuildTools()) installBuildTools();
  // tsc leaves what it built from files that have since been removed, and that would be packed.
  rmSync('dist', { recursive: true, force: true });
  npm('run', '--silent', 'build');
}
