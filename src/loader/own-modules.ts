import path from 'node:path';
import { append } from '../catalog/lists.js';
import { checkStamp, stampOf, type Stamp } from '../files/stamps.js';
import { upwardsFrom } from '../files/paths.js';
import { readExactSource } from '../files/read-source.js';
import type { EsModule } from './es-module.js';
import type { Script } from './instantiate.js';
import { keepSourceMaps, dropSourceMap } from './stack-traces.js';

/** A module that plugwell evaluates, and not Node. */
export interface Evaluation {
  readonly file: string;
  readonly unit: EsModule | Script;
  /** Settles when an ES module that was imported has run. */
  done?: Promise<void>;
  /** The import that it is waiting for. */
  awaits?: Evaluation;
  /** Whether a `require` is loading its imports. */
  isRequired?: boolean;
}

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
  evaluations: Map<string, Evaluation> = new Map();
  /** Kept for files that failed too, so that fixing one is noticed. */
  #records = new Map<string, ReadRecord>();

  owns(file: string): boolean {
    return this.texts.has(file) || isOwned(file, this.paths);
  }

  read(file: string): string {
    const text = this.texts.get(file);
    this.#records.set(file, { stamp: text === undefined ? stampOf(file) : undefined, imports: new Set() });
    return text?.replace(/^\uFEFF/, '') ?? readExactSource(file);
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
      this.evaluations.delete(file);
      if (this.#records.delete(file)) dropSourceMap(file);
    }
  }

  /**
   * Returns a function that undoes a change: it puts back what was forgotten, and forgets what was read for
   * those files or for the files that it `added`. What the serving plugs have imported meanwhile stays.
   */
  checkpoint(): (added: readonly string[]) => void {
    const { paths, texts } = this;
    const [evaluations, records] = [new Map(this.evaluations), new Map(this.#records)];
    const restoreSourceMaps = keepSourceMaps(records.keys());
    return (added) => {
      const isFresh = (file: string): boolean => this.#records.get(file) !== records.get(file);
      const renewed = this.files.filter((file) => records.has(file) && isFresh(file));
      const reached = [...this.withImports([...renewed, ...added].filter(isFresh))];
      this.forget(this.withImporters(reached.filter(isFresh)));

      Object.assign(this, { paths, texts, evaluations: new Map([...this.evaluations, ...evaluations]) });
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
