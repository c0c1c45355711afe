import path from 'node:path';
import { aBoolean, aString, check, checkOptions, type Rule, type Rules } from '../../decorators/rules.js';
import { quote } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import { aPath } from '../host/options.js';
import { readPackage } from '../scan/packages.js';
import { rootOf, toAbsolute } from '../files/paths.js';
import { withInstallErrors, InstallError } from './install-error.js';
import { npmInstall } from './npm.js';
import { InstallDirectory } from './install-directory.js';

export interface UninstallOptions {
  /** The folder of installed plugs, which a host names in `paths`. */
  readonly directory: string | URL;
  /** Where relative paths start, and the project whose .npmrc counts. The working directory by default. */
  readonly root?: string | URL;
  /** Milliseconds for which a version that is no longer installed stays on disk for running hosts. A day by default. */
  readonly keepFor?: number;
}

export interface InstallOptions extends UninstallOptions {
  /** Runs the install scripts of the package and of its dependencies. */
  readonly scripts?: boolean;
}

export interface InstalledPackage {
  readonly name: string;
  /** `0.0.0` for a package that states none. */
  readonly version: string;
}

export interface Installation extends InstalledPackage {
  /** The version that was installed before, if one was. */
  readonly replaced?: string;
}

const aSpec: Rule = [
  "a package's name, tarball or folder",
  (value) => typeof value === 'string' && /^[^\s-]/.test(value),
];
const uninstallRules: Rules<UninstallOptions> = {
  directory: aPath,
  root: aPath,
  keepFor: [
    'a number of milliseconds from 0 to Infinity',
    (value) => typeof value === 'number' && value >= 0,
  ],
};
const installRules: Rules<InstallOptions> = { ...uninstallRules, scripts: aBoolean };

/**
 * Installs or upgrades a package and its dependencies with the user's npm. Rejects with `INSTALL_FAILED`,
 * and then what was installed before is still there.
 */
export async function install(spec: string, options: InstallOptions): Promise<Installation> {
  check('install(): spec', spec, aSpec);
  checkOptions('install()', options, installRules);
  const directory = openDirectory('install()', options);
  const { root, scripts = false } = options;

  return withInstallErrors(`${quote(spec)} could not be installed in ${directory.path}`, () =>
    directory.addVersion(async (versionFolder) => {
      const name = await npmInstall(spec, versionFolder, { root: rootOf(root), scripts });
      checkEntry(path.join(versionFolder, 'node_modules', name), scripts);
      const replaced = directory.versionOf(name);
      directory.link(name, versionFolder);
      return { name, version: directory.versionOf(name)!, ...(replaced && { replaced }) };
    }),
  );
}

/** Removes a package that `install` put there. Rejects with `INSTALL_FAILED` for anything else. */
export async function uninstall(name: string, options: UninstallOptions): Promise<InstalledPackage> {
  check('uninstall(): name', name, aString);
  checkOptions('uninstall()', options, uninstallRules);
  const directory = openDirectory('uninstall()', options);

  return withInstallErrors(`${quote(name)} could not be uninstalled from ${directory.path}`, async () => ({
    name,
    version: await directory.remove(name),
  }));
}

function openDirectory(caller: string, options: UninstallOptions | undefined): InstallDirectory {
  check(`${caller}: directory`, options?.directory, aPath);
  const { directory, root, keepFor } = options!;
  return new InstallDirectory(toAbsolute(directory, rootOf(root)), keepFor);
}

/** A package that cannot be imported must not replace one that works. */
function checkEntry(folder: string, scripts: boolean): void {
  const cure = scripts
    ? 'Publish it with that file, named by "plugwell", "exports" or "main" in its package.json.'
    : 'Build the package first, or allow its scripts if they do that. "plugwell", "exports" or "main" in its package.json must name the file.';
  try {
    if (readPackage(folder)) return;
  } catch (cause) {
    throw new InstallError(messageOf(cause), cure, cause);
  }
  throw new InstallError('it holds no file to import.', cure);
}
