import { lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { PlugError } from '../../decorators/plug-error.js';
import { quote } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import { configNames } from '../scan/config-file.js';
import { installedAt } from '../files/node-resolution.js';
import { nearestPackage, packageJsonIn, readPackageJson } from '../files/package-json.js';
import { fromRoot } from '../files/paths.js';
import { starterFiles } from './starter.js';
import type { Terminal } from './terminal.js';

const afterHelp = `
Exit codes:
  0  the files are written
  2  a file is in the way or cannot be written, and nothing has changed`;

const elsewhere = 'Name another folder, as in "plugwell init demo".';

export function addInit(program: Command, terminal: Terminal): void {
  program
    .command('init')
    .description('write a contract, a plug, a host and a config that run at once')
    .argument('[folder]', 'where to write them', '.')
    .addHelpText('after', afterHelp)
    .action((folder: string) => init(path.resolve(folder), terminal));
}

function init(folder: string, terminal: Terminal): void {
  const shown = (file: string): string => fromRoot(process.cwd(), path.join(folder, file));
  const project = nearestPackage(folder);
  const { type, plugwell } = project ? readProject(project) : {};
  const { host, files } = starterFiles(type === 'module');

  // A .js file of the same name would be imported in place of a new file, and only one config file is read.
  const conflicting = [...files.keys()].flatMap((each) => [each, each.replace(/ts$/, 'js')]);
  const conflicts = [...new Set([...conflicting, ...configNames])]
    .filter((each) => exists(path.join(folder, each)))
    .map(shown);
  if (plugwell !== undefined && project === folder)
    conflicts.push(`the "plugwell" key of ${shown('package.json')}`);
  if (conflicts.length > 0)
    throw new PlugError(
      'INVALID_OPTION',
      `Nothing was written, as this is there already: ${conflicts.join(', ')}.\n  ${elsewhere}`,
    );

  writeAll(folder, files);
  for (const file of files.keys()) terminal.print(`Wrote ${shown(file)}`);
  terminal.print('');
  terminal.printHeading('Run it:');
  if (!installedAt('plugwell', folder)) {
    // npm installs where it is run, or in the nearest package above that.
    const prefix = fromRoot(process.cwd(), project ?? folder);
    terminal.print(`  npm install plugwell${/^[./]*$/.test(prefix) ? '' : ` --prefix ${shellWord(prefix)}`}`);
  }
  terminal.print(`  node ${shellWord(shown(host))}`);
}

function readProject(folder: string): { type?: unknown; plugwell?: unknown } {
  try {
    return readPackageJson(folder);
  } catch (cause) {
    const problem = `${packageJsonIn(folder)} could not be read: ${messageOf(cause)}`;
    throw new PlugError('INVALID_OPTION', `${problem} Fix it first.`, { cause });
  }
}

/** Also true for a dangling link. */
function exists(file: string): boolean {
  try {
    return Boolean(lstatSync(file));
  } catch {
    return false;
  }
}

/** Writes every file or none. */
function writeAll(folder: string, files: ReadonlyMap<string, string>): void {
  const created: string[] = [];
  try {
    for (const [name, text] of files) {
      const file = path.join(folder, name);
      const newFolder = mkdirSync(path.dirname(file), { recursive: true });
      if (newFolder) created.push(newFolder);
      writeFileSync(file, text, { flag: 'wx' });
      created.push(file);
    }
  } catch (cause) {
    for (const each of created) rmSync(each, { recursive: true, force: true });
    throw new PlugError('INVALID_OPTION', `Nothing was written: ${messageOf(cause)}\n  ${elsewhere}`, {
      cause,
    });
  }
}

function shellWord(file: string): string {
  return /^[\w./-]+$/.test(file) ? file : quote(file);
}
