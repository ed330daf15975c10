/** A step of `npm run build`: bundles the browser code, so that the installed package needs no bundler. */
import { appendFileSync, copyFileSync, readFileSync } from 'node:fs';
import { build, type Plugin } from 'esbuild';
import Handlebars from 'handlebars';
import { packagePath } from '../../engine/support/package-path.ts';
import { noticesOf } from './notices.ts';
import { assetPath } from './shell.ts';

const precompiledTemplates: Plugin = {
  name: 'handlebars',
  setup(bundler) {
    bundler.onLoad({ filter: /\.hbs$/ }, ({ path }) => {
      // Indenting a partial would also indent the lines of a message inside it.
      const template = Handlebars.precompile(readFileSync(path, 'utf8'), {
        knownHelpersOnly: true,
        preventIndent: true,
      });
      return {
        contents: `import Handlebars from 'handlebars/runtime'; export default Handlebars.template(${template});`,
      };
    });
  },
};

const { metafile } = await build({
  metafile: true,
  entryPoints: [packagePath('reports/browser/main.ts')],
  outfile: assetPath('dashboard.js'),
  bundle: true,
  minify: true,
  target: 'es2023',
  alias: { 'csv-stringify/sync': 'csv-stringify/browser/esm/sync' },
  absWorkingDir: packagePath(),
  plugins: [precompiledTemplates],
  logLevel: 'warning',
});
appendFileSync(assetPath('dashboard.js'), noticesOf(metafile));
copyFileSync(packagePath('reports/site/shell.hbs'), assetPath('shell.hbs'));
