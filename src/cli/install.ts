import path from 'node:path';
import { Option, type Command } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { install, uninstall } from '../install/install.js';
import { nodePlatform } from '../host/node-platform.js';
import { readPackage } from '../scan/packages.js';
import { isPackage } from '../files/package-json.js';
import { fromRoot, isWithin, rootOf, statOf } from '../files/paths.js';
import { matcherFor, toPattern } from '../scan/patterns.js';
import { withoutExtension } from '../catalog/module.js';
import { jsonOption, type JsonFlag } from './json.js';
import type { Terminal } from './terminal.js';

interface Flags extends JsonFlag {
  readonly directory?: string;
  readonly scripts?: true;
}

const afterHelp = (done: string, failed: string): string => `
Without --directory, it takes a folder from the config's "paths": the one that
holds installed packages already, or else the first.

Exit codes:
  0  the package is ${done}
  1  ${failed}, and nothing has changed
  2  an argument or option is wrong, or no directory is known`;

const directoryOption = (): Option => new Option('--directory <folder>', 'the folder of installed plugs');

export function addInstall(program: Command, terminal: Terminal): void {
  program
    .command('install')
    .description('install or upgrade a plug package, with its dependencies')
    .argument('<package>', 'what npm install takes: a name with a range, a tarball, a folder or a repository')
    .addOption(directoryOption())
    .option('--scripts', 'run the install scripts of the package and its dependencies')
    .addOption(jsonOption())
    .addHelpText('after', afterHelp('installed', 'npm failed or the package has no file to import'))
    .action(async (spec: string, { directory: given, scripts, json }: Flags) => {
      const root = process.cwd();
      const directory = await chooseDirectory(given);
      terminal.progress('Installing with npm…');
      const { name, version, replaced } = await install(spec, { root, directory, scripts });
      if (json) return terminal.printJson({ name, version, replaced: replaced ?? null, directory });
      const inPlace = replaced === undefined ? '' : `, in place of ${replaced}`;
      terminal.print(`Installed ${name} ${version} in ${fromRoot(root, directory) || '.'}${inPlace}.`);
    });
}

export function addUninstall(program: Command, terminal: Terminal): void {
  program
    .command('uninstall')
    .description('remove a plug package that install put there')
    .argument('<name>', "the package's name")
    .addOption(directoryOption())
    .addOption(jsonOption())
    .addHelpText('after', afterHelp('removed', 'it is not installed there'))
    .action(async (name: string, { directory: given, json }: Flags) => {
      const root = process.cwd();
      const directory = await chooseDirectory(given, name);
      const { version } = await uninstall(name, { root, directory });
      if (json) return terminal.printJson({ name, version, directory });
      terminal.print(`Uninstalled ${name} ${version} from ${fromRoot(root, directory) || '.'}.`);
    });
}

/** The given folder, or else one that the host searches, preferably one that has the package `name`. */
async function chooseDirectory(given: string | undefined, name?: string): Promise<string> {
  if (given !== undefined) return path.resolve(given);
  const options = await nodePlatform.configure({});
  const root = rootOf(options.root);
  const isIgnored = matcherFor(
    (options.ignore ?? []).map((each) => toPattern(each, root)),
    root,
  );
  const folders = (options.paths ?? [])
    .filter((each) => !String(each).startsWith('!'))
    .map((each) => toPattern(each, root))
    .flatMap(({ base, glob }) =>
      glob === undefined && !isIgnored(base) && isSearchedFolder(base, root) ? base : [],
    );
  const stores = folders.filter((each) => statOf(path.join(each, '.store')));
  const directory = stores.find((each) => name && statOf(path.join(each, name))) ?? stores[0] ?? folders[0];
  if (directory) return directory;
  throw new PlugError(
    'INVALID_OPTION',
    `No config file in or above ${process.cwd()} names a plain folder in "paths".\n` +
      '  Add one, such as "plugins", or pass --directory.',
  );
}

/** A host does not search a folder that is a package: it imports only the entry. */
function isSearchedFolder(folder: string, root: string): boolean {
  const stats = statOf(folder);
  if (!stats) return withoutExtension(folder) === folder;
  if (!stats.isDirectory()) return false;
  try {
    return isWithin(folder, root) || !isPackage(folder) || !readPackage(folder);
  } catch {
    return false;
  }
}
