import { quote, shorten, type Finding } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import { moduleFoldersOf } from '../files/node-resolution.js';
import { isUnderPnp } from '../files/yarn-pnp.js';

export const danglingLink: Finding = {
  code: 'NO_MATCH',
  severity: 'warning',
  problem: 'this link leads nowhere.',
  cure: 'Restore its target, or remove it.',
};

/** Opening a pipe waits for a writer, and a device may never end. */
export const notRegular: Finding = {
  code: 'NO_MATCH',
  severity: 'warning',
  problem: 'this is a pipe, a socket or a device, and only regular files are imported.',
  cure: 'Remove it, or add it to "ignore".',
};

export function upperCaseExtension(extension: string): Finding {
  return {
    code: 'NO_MATCH',
    severity: 'warning',
    problem: `this file was not imported: Node and TypeScript do not know the extension ${extension}.`,
    cure: `Rename it to end in ${extension.toLowerCase()}, or add it to "ignore".`,
  };
}

export function unreadableFolder(cause: unknown): Finding {
  const problem = `the folder could not be read: ${messageOf(cause)}`;
  return { code: 'IMPORT_FAILED', problem, cure: 'Make it readable, or add it to "ignore".', cause };
}

export function unreadablePackage(cause: unknown): Finding {
  const problem = `the package could not be read: ${messageOf(cause)}`;
  return { code: 'IMPORT_FAILED', problem, cure: 'Fix its package.json, or reinstall it.', cause };
}

export function notInstalled(pattern: string, realRoot: string): Finding {
  return {
    code: 'NO_MATCH',
    severity: 'warning',
    problem: `No installed package matches ${quote(pattern)}.`,
    cure: isUnderPnp(realRoot)
      ? "Add it to the host's dependencies, or correct the name."
      : `Install it, or correct the name. Places searched: ${moduleFoldersOf(realRoot).join(', ')}.`,
  };
}

export function noEntry(packageKey: string | undefined): Finding {
  return {
    code: 'NO_MATCH',
    severity: 'warning',
    problem: 'this package names no file to import.',
    cure:
      packageKey === undefined
        ? 'Add "plugwell": { "entry": "./file.js" } to its package.json, or pass "packageKey" if another key lists its files.'
        : `List its files under ${quote(packageKey)} in its package.json, or correct the option "packageKey".`,
  };
}

export function listedInVain(packageKey: string, missing: readonly unknown[]): Finding {
  const names = shorten(missing.map((each) => JSON.stringify(each))).join(', ');
  return {
    code: 'IMPORT_FAILED',
    problem: `its ${quote(packageKey)} key lists what is no module of this package: ${names}.`,
    cure: 'Build or reinstall the package, or correct the list in its package.json.',
  };
}
