import path from 'node:path';
import { append } from '../catalog/lists.js';
import { checkStamp, stampOf, type Stamp } from '../files/stamps.js';
import { upwardsFrom } from '../files/paths.js';
import type { CommonJsModule } from './graph/commonjs-module.js';
import type { EsModule } from './graph/es-module.js';
import { keepSourceMaps, dropSourceMap } from './stack-traces.js';

/** A module that plugwell evaluates, and not Node. */
export type Evaluation = EsModule | CommonJsModule;

/** As in Node, a file that no host owns is evaluated once in a process, however many hosts import it. */
const everyEvaluation = new Map<string, Evaluation>();

interface ReadRecord {
  /** How the file was when it was read. A module given as text has none. */
  readonly stamp: Stamp | undefined;
  readonly imports: Set<string>;
}

/**
 * The modules that one host evaluates for itself, apart from Node's. Node never frees an ES module; these are
 * plain functions, so a module that is forgotten here is collected with its last instance.
 */
export class OwnModules {
  /** The files and folders whose modules belong here. Plain data, so that a worker can be told. */
  paths: ReadonlySet<string> = new Set();
  /** The modules that were given as text, by the absolute path that each would have as a file. */
  texts: ReadonlyMap<string, string> = new Map();
  /** Stands for the time from one change to the next. A module that failed is not run again within it. */
  attempt: object = {};
  #evaluations = new Map<string, Evaluation>();
  /** Kept for files that failed too, so that fixing one is noticed. */
  #records = new Map<string, ReadRecord>();

  owns(file: string): boolean {
    return this.texts.has(file) || isOwned(file, this.paths);
  }

  /** Whether plugwell evaluates the file, whatever the host's loader could do with it. */
  evaluates(file: string): boolean {
    return everyEvaluation.has(file) || this.owns(file);
  }

  registryOf(file: string): Map<string, Evaluation> {
    return this.owns(file) ? this.#evaluations : everyEvaluation;
  }

  /** To be called before a file is read. Returns the text of a module that was given as text. */
  noteRead(file: string): string | undefined {
    if (!this.owns(file)) return undefined;
    const text = this.texts.get(file);
    this.#records.set(file, { stamp: text === undefined ? stampOf(file) : undefined, imports: new Set() });
    return text?.replace(/^\uFEFF/, '');
  }

  noteImport(importer: string, target: string): void {
    this.#records.get(importer)?.imports.add(target);
  }

  get files(): string[] {
    return [...this.#records.keys()];
  }

  /** The files that are no longer as they were read. */
  edited(among: Iterable<string> = this.files): string[] {
    return [...among].filter((file) => {
      const stamp = this.#records.get(file)?.stamp;
      return stamp !== undefined && checkStamp(stamp) === 'changed';
    });
  }

  /** These files, and all that they import here at any depth. */
  withImports(files: Iterable<string>): Set<string> {
    const reached = new Set(files);
    for (const file of reached) {
      for (const each of this.#records.get(file)?.imports ?? [])
        if (this.#records.has(each)) reached.add(each);
    }
    return reached;
  }

  /** These files, and all that import them at any depth. */
  withImporters(files: Iterable<string>): Set<string> {
    const importers = new Map<string, string[]>();
    for (const [file, { imports }] of this.#records)
      for (const each of imports) append(importers, each, file);
    const reached = new Set(files);
    for (const file of reached) for (const each of importers.get(file) ?? []) reached.add(each);
    return reached;
  }

  /** The next import of each of these files evaluates it anew. */
  forget(files: Iterable<string>): void {
    for (const file of files) {
      this.#evaluations.delete(file);
      if (this.#records.delete(file)) dropSourceMap(file);
    }
  }

  /**
   * Returns a function that undoes a change: it puts back what was forgotten, and forgets what was read for
   * those files or for the files that it `added`. What the serving plugs have imported meanwhile stays.
   */
  checkpoint(): (added: readonly string[]) => void {
    this.attempt = {};
    const { paths, texts } = this;
    const [evaluations, records] = [new Map(this.#evaluations), new Map(this.#records)];
    const restoreSourceMaps = keepSourceMaps(records.keys());
    return (added) => {
      const isFresh = (file: string): boolean => this.#records.get(file) !== records.get(file);
      const renewed = this.files.filter((file) => records.has(file) && isFresh(file));
      const reached = [...this.withImports([...renewed, ...added].filter(isFresh))];
      this.forget(this.withImporters(reached.filter(isFresh)));

      Object.assign(this, { paths, texts });
      this.#evaluations = new Map([...this.#evaluations, ...evaluations]);
      this.#records = new Map([...this.#records, ...records]);
      restoreSourceMaps();
    };
  }
}

/** Whether the file is a module in one of the paths, and not in a package installed there. */
export function isOwned(file: string, paths: ReadonlySet<string>): boolean {
  if (paths.size === 0 || !/\.([cm]?[jt]s|[jt]sx|json)$/.test(file)) return false;
  for (const each of upwardsFrom(file)) {
    if (paths.has(each)) return true;
    if (path.basename(each) === 'node_modules') break;
  }
  return false;
}
