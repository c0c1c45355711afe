import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { quote } from '../catalog/diagnostic.js';
import { readLinkFile } from '../files/link-file.js';
import { readPackageJson } from '../files/package-json.js';
import { realPathOf, statOf } from '../files/paths.js';
import { PidFile } from './pid-file.js';
import { InstallError } from './install-error.js';
import { pathExists, linksIn, readLink, restoreLink, switchLink } from './links.js';

const layout = 1;
const aDay = 24 * 60 * 60 * 1000;
/** A name, with or without a scope, whose folder a scan does not skip. */
const packageName = /^(@[\w~-][\w.~-]*\/)?(?!node_modules$|_)[\w~-][\w.~-]*$/;

/**
 * A directory of installed plugs. Each install writes a new version folder in `.store`, and takes effect when
 * the link `<directory>/<name>` switches to it. So no lock is needed, and a new version never has a real path
 * under which Node has cached an old one.
 */
export class InstallDirectory {
  readonly path: string;
  readonly #keepFor: number;

  constructor(directory: string, keepFor: number = aDay) {
    this.path = directory;
    this.#keepFor = keepFor;
  }

  /** Calls `fill` with a new, empty version folder, which is deleted again if `fill` fails. */
  async addVersion<T>(fill: (versionFolder: string) => Promise<T>): Promise<T> {
    mkdirSync(this.#pathTo('.store'), { recursive: true });
    await this.#open();
    const versionFolder = this.#pathTo('.store', randomBytes(6).toString('hex'));
    const pidFile = new PidFile(versionFolder);
    pidFile.create();
    try {
      mkdirSync(versionFolder);
      const result = await fill(versionFolder);
      pidFile.remove();
      await this.#collectGarbage();
      return result;
    } catch (error) {
      await this.#delete(versionFolder).catch(retryNextTime);
      throw error;
    }
  }

  /** Returns `undefined` if the name is free, and throws if a file that the installer did not make has it. */
  versionOf(name: string): string | undefined {
    if (!packageName.test(name))
      throw new InstallError(
        `${quote(name)} is no valid name.`,
        'Use the bare name of a package, such as @acme/csv.',
      );
    const file = this.#pathTo(name);
    if (!pathExists(file)) return undefined;
    if (!readLink(file))
      throw new InstallError(`${file} was not put there by the installer.`, 'Move or delete it yourself.');
    try {
      const { version } = readPackageJson(readLinkFile(file) ?? file);
      return typeof version === 'string' && version ? version : '0.0.0';
    } catch {
      // Installing again is the cure for a damaged package.
      return '0.0.0';
    }
  }

  link(name: string, versionFolder: string): void {
    this.#startRetention(name);
    switchLink(this.#pathTo(name), path.join(versionFolder, 'node_modules', name), versionFolder);
  }

  /** Returns the version that was installed. */
  async remove(name: string): Promise<string> {
    if (statOf(this.#pathTo('.store'))) await this.#open();
    const version = this.versionOf(name);
    if (!version) {
      const names = statOf(this.path) ? linksIn(this.path).map((each) => each.name) : [];
      const cure = names.length > 0 ? `Name one of ${names.toSorted().join(', ')}.` : 'Check the directory.';
      throw new InstallError('it is not installed there.', cure);
    }
    this.#startRetention(name);
    unlinkSync(this.#pathTo(name));
    await this.#collectGarbage();
    return version;
  }

  /** Checks the layout's version. It is stored as the name of an empty file, so it is never half written. */
  async #open(): Promise<void> {
    const folder = this.#pathTo('.store');
    const names = readdirSync(folder);
    const found = Math.max(0, ...names.map((each) => Number(/^layout-(\d+)$/.exec(each)?.[1] ?? 0)));
    if (found > layout)
      throw new InstallError(
        `it has layout ${found}, and this plugwell knows only layout ${layout}.`,
        'Upgrade plugwell.',
      );
    if (found === 0 && names.length > 0)
      throw new InstallError(
        `${folder} was not made by the installer.`,
        'Move it, or choose another directory.',
      );
    if (found === 0) writeFileSync(path.join(folder, `layout-${layout}`), '');
    await this.#collectGarbage();
  }

  /** Touches the package's version folder, because `keepFor` counts from its modification time. */
  #startRetention(name: string): void {
    const link = readLink(this.#pathTo(name));
    const versionFolder = link && this.#pathTo('.store', link.folderName);
    if (versionFolder && statOf(versionFolder)) utimesSync(versionFolder, new Date(), new Date());
  }

  /** Deletes what interrupted installs left behind, and unlinked versions older than `keepFor`. */
  async #collectGarbage(): Promise<void> {
    const names = statOf(this.#pathTo('.store')) ? readdirSync(this.#pathTo('.store')) : [];
    for (const name of new Set(names.flatMap((each) => /^[\da-f]{12}(?=$|\.busy$)/.exec(each) ?? [])))
      await this.#deleteIfUnused(this.#pathTo('.store', name)).catch(retryNextTime);
  }

  async #deleteIfUnused(versionFolder: string): Promise<void> {
    // An install creates its link before it removes its pid file, so the pid file must be read first.
    const { state } = new PidFile(versionFolder);
    if (state === 'running' || (state === 'none' && this.#isLinked(versionFolder))) return;
    const age = Math.max(0, Date.now() - (statOf(versionFolder)?.mtimeMs ?? 0));
    if (state === 'abandoned' || age >= this.#keepFor) await this.#delete(versionFolder);
  }

  async #delete(versionFolder: string): Promise<void> {
    restoreLink(this.path, versionFolder);
    if (!this.#isLinked(versionFolder)) await rm(versionFolder, { recursive: true, force: true });
    new PidFile(versionFolder).remove();
  }

  #isLinked(versionFolder: string): boolean {
    return linksIn(this.path).some((each) => each.folderName === path.basename(versionFolder));
  }

  /** A real path, because npm computes the relative path to a local package from the real one. */
  #pathTo(...parts: string[]): string {
    return path.join(realPathOf(this.path), ...parts);
  }
}

/** What cannot be deleted now, such as an addon that Windows has loaded, is tried again by the next call. */
function retryNextTime(): void {}
