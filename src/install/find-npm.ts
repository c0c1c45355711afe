import path from 'node:path';
import { isPackage, readPackageJson } from '../files/package-json.js';
import { isFile, realPathOf, upwardsFrom } from '../files/paths.js';
import { InstallError } from './install-error.js';

/** The script behind the user's `npm`. On Windows the command itself is a batch file, which only a shell can run. */
export function findNpm(): string {
  const { npm_execpath: running = '', PATH = '' } = process.env;
  const folders = [...PATH.split(path.delimiter), path.dirname(process.execPath)].filter(path.isAbsolute);
  const candidates = ['npm', 'node_modules/npm/bin/npm-cli.js', '../lib/node_modules/npm/bin/npm-cli.js'];
  const found = [running, ...folders.flatMap((folder) => candidates.map((each) => path.join(folder, each)))]
    .filter(isFile)
    .map(realPathOf)
    .find((each) => path.basename(each) === 'npm-cli.js');
  if (found) return found;
  throw new InstallError(
    'npm was found neither in PATH nor beside Node.',
    'Install npm, or set npm_execpath to the path of its npm-cli.js.',
  );
}

/** The .npmrc of the project that `root` lies in, or else of that project's workspace. */
export function findProjectConfig(root: string): string | undefined {
  const [project = root, ...above] = [...upwardsFrom(root)].filter(isPackage);
  const configIn = (folder: string): string => path.join(folder, '.npmrc');
  const found = [project, ...above].find(
    (each) => isFile(configIn(each)) && (each === project || isWorkspace(each)),
  );
  return found && configIn(found);
}

function isWorkspace(folder: string): boolean {
  return isFile(path.join(folder, 'pnpm-workspace.yaml')) || 'workspaces' in readPackageJson(folder);
}
