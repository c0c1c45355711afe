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

/** The project that `root` lies in, then the workspaces around it. */
export function projectsOf(root: string): string[] {
  const [project = root, ...above] = [...upwardsFrom(root)].filter(isPackage);
  return [project, ...above.filter(isWorkspace)];
}

export function findProjectConfig(root: string): string | undefined {
  return projectsOf(root)
    .map((each) => path.join(each, '.npmrc'))
    .find(isFile);
}

function isWorkspace(folder: string): boolean {
  return isFile(path.join(folder, 'pnpm-workspace.yaml')) || 'workspaces' in readPackageJson(folder);
}
