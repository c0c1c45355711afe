import path from 'node:path';
import type { Command } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { defaultTimeout } from '../host/options.js';
import { buildCatalog } from '../store/build/build-catalog.js';
import { CatalogFile } from '../store/build/catalog-file.js';
import { readPlugKey } from '../scan/config-file.js';
import { fromRoot } from '../files/paths.js';
import { hostOptions, pathsArgument } from './host-options.js';
import { showImportProgress } from './import-progress.js';
import { counted, type Terminal } from './terminal.js';

interface Flags {
  readonly out?: string;
  readonly check?: true;
}

const afterHelp = `
Without --out, it writes the root's plugwell.catalog.* file. A new one ends in
.ts if a plug is written in TypeScript, and else in .mjs. In a plug package, it
writes the "catalog" that the "plugwell" key of package.json names.

Exit codes:
  0  the catalog is written, or up to date
  1  a file could not be imported, or the catalog is missing or out of date
  2  an argument or option is wrong`;

export function addBuild(program: Command, terminal: Terminal): void {
  program
    .command('build')
    .description('write a catalog for discover({ catalog }), which needs no scan and no compiler')
    .addArgument(pathsArgument())
    .option('--out <file>', 'the file to write: .ts, .mts, .js, .mjs or .json')
    .option('--check', 'write nothing, and fail unless the file is up to date')
    .addHelpText('after', afterHelp)
    .action((paths: string[], flags: Flags) => build(paths, flags, terminal));
}

async function build(paths: readonly string[], { out, check }: Flags, terminal: Terminal): Promise<void> {
  // An import may change the working directory.
  const cwd = process.cwd();
  const options = await hostOptions(paths);
  const target = out ?? (await packageCatalog(options.root));
  const named = target === undefined ? undefined : new CatalogFile(path.resolve(cwd, target));

  showImportProgress(terminal);
  const catalog = await buildCatalog(
    { ...options, timeout: options.timeout ?? defaultTimeout, out: named?.path },
    (diagnostic) => terminal.report(diagnostic),
  );
  const file = named ?? CatalogFile.byDefault(options.root, catalog);
  const name = fromRoot(cwd, file.path);
  const state = file.compare(catalog);

  if (state === 'current' || (check && state === 'usable')) return terminal.print(`${name} is up to date.`);
  if (check) {
    const problem = state === 'missing' ? 'does not exist' : 'is out of date';
    throw new PlugError('STALE_CATALOG', `${name} ${problem}. Run this command without --check.`);
  }
  file.write(catalog);
  terminal.print(`Wrote ${name}, with the plugs and services of ${counted(catalog.files.length, 'file')}.`);
  for (const each of catalog.files.filter(({ eager }) => eager)) {
    const why = 'its metadata is not JSON, or no file exports one of its tokens';
    terminal.print(`${each.file} is imported at start-up even by a lazy host: ${why}.`);
  }
}

/** A package's catalog holds paths from the package's folder, so only a build with that root may write it. */
async function packageCatalog(root: string): Promise<string | undefined> {
  const plug = await readPlugKey(root);
  return plug?.folder === root && plug.catalog ? path.join(root, plug.catalog) : undefined;
}
