import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { checkout } from '../support/checkout.js';
import { shellEnvironment } from '../support/environment.js';

const installs = path.join(tmpdir(), `plugwell-stacks-${userInfo().uid}`);
const nodeVersions = { 22: '22.24.0', 24: '24.24.0' };

/**
 * Installs `packages` (each as `name@1.2.3`) and resolves to their node_modules, which must not be changed.
 * Tests and runs that ask for the same list share one install.
 */
export async function install(packages, npmFlags = []) {
  const loose = packages.find((each) => !/.@\d+\.\d+\.\d+/.test(each));
  if (loose) throw new Error(`${loose} has no exact version.`);

  const key = JSON.stringify([packages.toSorted(), npmFlags]);
  const folder = path.join(installs, createHash('sha256').update(key).digest('hex').slice(0, 16));
  if (!existsSync(folder)) await installInto(folder, [...npmFlags, ...packages]);
  return path.join(folder, 'node_modules');
}

/** The folder appears whole or not at all, as another worker may want the same one. */
async function installInto(folder, args) {
  mkdirSync(installs, { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    writeFileSync(path.join(draft, 'package.json'), '{}');
    const options = { cwd: draft, env: shellEnvironment() };
    await promisify(execFile)('npm', ['install', '--ignore-scripts', '--no-package-lock', ...args], options);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}

/** plugwell's own dependencies, at the versions of its lockfile. */
export function dependencies() {
  const { packages } = JSON.parse(readFileSync(path.join(checkout, 'package-lock.json'), 'utf8'));
  return Object.keys(packages[''].dependencies).map(
    (name) => `${name}@${packages[`node_modules/${name}`].version}`,
  );
}

/** Resolves to the path of Node 22 or 24. */
export async function nodeBinary(major) {
  const { platform, arch } = process;
  const name = `node-${platform === 'darwin' && arch === 'arm64' ? 'bin-darwin' : platform}-${arch}`;
  return path.join(await install([`${name}@${nodeVersions[major]}`]), name, 'bin/node');
}
