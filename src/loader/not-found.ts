import path from 'node:path';
import { mainOf } from '../files/candidates.js';
import type { ImportKind } from '../files/conditions.js';
import { isInstalled } from '../files/installed.js';
import type { PackageTarget } from '../files/node-resolution.js';
import { packageJsonIn } from '../files/package-json.js';
import { isFile, realPathOf } from '../files/paths.js';
import { isUnderPnp } from '../files/yarn-pnp.js';

/** An import that led to no file. */
export interface FailedSearch {
  readonly specifier: string;
  readonly parent: string;
  readonly how: ImportKind;
  /** The path that it names, or those of its aliases. */
  readonly tried: readonly string[];
  /** Where packages were looked for. Absent for a path. */
  readonly folders?: readonly string[];
  /** Where a package that is there sent it. */
  readonly target?: PackageTarget;
  readonly isShared?: boolean;
}

/** An error with Node's code, which names the missing file and has a `cure`. */
export function notFound(search: FailedSearch): Error {
  const { specifier, parent, how, target } = search;
  const missing =
    target?.field === 'main' ? (mainOf(target.folder) ?? path.join(target.folder, 'index.js')) : target?.path;
  const source = target?.field ? `the "${target.field}" of ${packageJsonIn(target.folder)}` : 'its package';
  const detail = missing ? `: by ${source} it is ${missing}, which is not there` : '';
  return Object.assign(
    new Error(`Cannot find ${JSON.stringify(specifier)}, which ${parent} imports${detail}`),
    {
      code: how === 'import' ? 'ERR_MODULE_NOT_FOUND' : 'MODULE_NOT_FOUND',
      cure: cureFor(search),
    },
  );
}

function cureFor({ specifier, parent, tried, folders, target, isShared }: FailedSearch): string {
  if (target && !target.field) return 'Correct the path.';
  if (target && isInstalled(realPathOf(target.folder)))
    return 'Correct the import, or install a version of that package that has the file.';
  if (target) return `Build that package, or correct the import or its "${target.field}".`;

  const types = tried.map((each) => each.replace(/(?:\.([cm]?)js)?$/, '.d.$1ts')).find(isFile);
  if (types)
    return `${types} holds only types. Import it with "import type", or build the code that it describes.`;
  const places = `Places tried: ${[...tried, ...(folders ?? [])].join(', ')}.`;
  if (!folders) return `Correct the path. ${places}`;
  if (isShared) return `Install it in the host, which shares it. ${places}`;
  // `baseUrl` offers a path for every name, and that path ends in the name.
  if (
    tried.some((each) => !each.endsWith(path.sep + path.normalize(specifier))) ||
    /^(@\/|~)/.test(specifier)
  )
    return `Correct the import, or the "paths" of tsconfig.json, which hold for TypeScript files only. ${places}`;
  if (specifier.startsWith('#')) return 'Install the package that the "imports" of package.json name for it.';
  if (isUnderPnp(path.dirname(parent)))
    return 'Add the package to the dependencies of the one that imports it, with "yarn add".';
  return `Install the package, or name it in "shared" or its folder in "searchPaths". ${places}`;
}
