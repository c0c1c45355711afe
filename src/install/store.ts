import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, unlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import path from 'node:path';
import { quote } from '../catalog/diagnostic.js';
import { readJson } from '../files/read-source.js';
import { realPathOf, statOf } from '../files/paths.js';
import { Claim } from './claim.js';
import { Refusal } from './failure.js';
import { isTaken, linksIn, readLink, restoreLink, turnLink } from './links.js';

const layout = 1;
const aDay = 24 * 60 * 60 * 1000;
/** One folder, or two with a scope, that a scan does not pass over. */
const packageName = /^(@[\w~-][\w.~-]*\/)?(?!node_modules$|_)[\w~-][\w.~-]*$/;

/**
 * A directory of installed plugs. Each install fills a slot of its own in `.store`, and takes effect when
 * the link `<directory>/<name>` turns to it. So no lock is needed, and no version has the real path of
 * another, under which Node would have cached it.
 */
export class Store {
  readonly directory: string;
  readonly #keepFor: number;

  constructor(directory: string, keepFor: number = aDay) {
    this.directory = directory;
    this.#keepFor = keepFor;
  }

  /** Gives `fill` a new, empty slot, which is deleted again if `fill` fails. */
  async withSlot<T>(fill: (slot: string) => Promise<T>): Promise<T> {
    mkdirSync(this.#at('.store'), { recursive: true });
    await this.#open();
    const slot = this.#at('.store', randomBytes(6).toString('hex'));
    const claim = new Claim(slot);
    claim.take();
    try {
      mkdirSync(slot);
      const result = await fill(slot);
      claim.release();
      await this.#sweep();
      return result;
    } catch (error) {
      await this.#discard(slot).catch(leaveForLater);
      throw error;
    }
  }

  /** Gives `undefined` when the name is free, and throws when something else than an installed package has it. */
  versionOf(name: string): string | undefined {
    if (!packageName.test(name))
      throw new Refusal(
        `${quote(name)} is no valid name.`,
        'Use the bare name of a package, such as @acme/csv.',
      );
    const file = this.#at(name);
    if (!isTaken(file)) return undefined;
    if (!readLink(file))
      throw new Refusal(`${file} was not put there by the installer.`, 'Move or delete it yourself.');
    try {
      const { version } = readJson(path.join(file, 'package.json')) as { version?: unknown };
      return typeof version === 'string' && version ? version : '0.0.0';
    } catch {
      // Installing again is the cure for a damaged package.
      return '0.0.0';
    }
  }

  link(name: string, slot: string): void {
    this.#retire(name);
    turnLink(this.#at(name), path.join(slot, 'node_modules', name), slot);
  }

  /** Returns the version that was installed. */
  async remove(name: string): Promise<string> {
    if (statOf(this.#at('.store'))) await this.#open();
    const version = this.versionOf(name);
    if (!version) {
      const names = statOf(this.directory) ? linksIn(this.directory).map((each) => each.name) : [];
      const cure = names.length > 0 ? `Name one of ${names.toSorted().join(', ')}.` : 'Check the directory.';
      throw new Refusal('it is not installed there.', cure);
    }
    this.#retire(name);
    unlinkSync(this.#at(name));
    await this.#sweep();
    return version;
  }

  /** The version is the name of an empty file, which no reader can find half written. */
  async #open(): Promise<void> {
    const folder = this.#at('.store');
    const names = readdirSync(folder);
    const found = Math.max(0, ...names.map((each) => Number(/^layout-(\d+)$/.exec(each)?.[1] ?? 0)));
    if (found > layout)
      throw new Refusal(
        `it has layout ${found}, and this plugwell knows only layout ${layout}.`,
        'Upgrade plugwell.',
      );
    if (found === 0 && names.length > 0)
      throw new Refusal(`${folder} was not made by the installer.`, 'Move it, or choose another directory.');
    if (found === 0) writeFileSync(path.join(folder, `layout-${layout}`), '');
    await this.#sweep();
  }

  /** Starts the time for which the slot of an installed package outlasts its link. */
  #retire(name: string): void {
    const link = readLink(this.#at(name));
    const slot = link && this.#at('.store', link.slot);
    if (slot && statOf(slot)) utimesSync(slot, new Date(), new Date());
  }

  /** Deletes what ended installs have left, and the versions whose time is over. */
  async #sweep(): Promise<void> {
    const names = statOf(this.#at('.store')) ? readdirSync(this.#at('.store')) : [];
    for (const name of new Set(names.flatMap((each) => /^[\da-f]{12}(?=$|\.busy$)/.exec(each) ?? [])))
      await this.#tidy(this.#at('.store', name)).catch(leaveForLater);
  }

  async #tidy(slot: string): Promise<void> {
    // An install links its slot before it lets go of the claim, so they are read in the other order.
    const { state } = new Claim(slot);
    if (state === 'held' || (state === 'none' && this.#isLinked(slot))) return;
    const age = Math.max(0, Date.now() - (statOf(slot)?.mtimeMs ?? 0));
    if (state === 'abandoned' || age >= this.#keepFor) await this.#discard(slot);
  }

  async #discard(slot: string): Promise<void> {
    restoreLink(this.directory, slot);
    if (!this.#isLinked(slot)) await rm(slot, { recursive: true, force: true });
    new Claim(slot).release();
  }

  #isLinked(slot: string): boolean {
    return linksIn(this.directory).some((each) => each.slot === path.basename(slot));
  }

  /** Real, as npm works out the way to a local package from the slot's real path. */
  #at(...parts: string[]): string {
    return path.join(realPathOf(this.directory), ...parts);
  }
}

/** What cannot be deleted now, such as an addon that Windows has loaded, is tried again by the next call. */
function leaveForLater(): void {}
