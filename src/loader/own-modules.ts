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

interface Reading {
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
  places: ReadonlySet<string> = new Set();
  /** Modules that are no file, by the path that they stand at. */
  texts: ReadonlyMap<string, string> = new Map();
  evaluations: Map<string, Evaluation> = new Map();
  /** Kept for files that failed too, so that mending one is noticed. */
  #readings = new Map<string, Reading>();

  owns(file: string): boolean {
    return this.texts.has(file) || isOwned(file, this.places);
  }

  read(file: string): string {
    const text = this.texts.get(file);
    this.#readings.set(file, { stamp: text === undefined ? stampOf(file) : undefined, imports: new Set() });
    return text?.replace(/^\uFEFF/, '') ?? readExactSource(file);
  }

  noteImport(importer: string, target: string): void {
    this.#readings.get(importer)?.imports.add(target);
  }

  get files(): string[] {
    return [...this.#readings.keys()];
  }

  /** The files that are no longer as they were read. */
  edited(among: Iterable<string> = this.files): string[] {
    return [...among].filter((file) => {
      const stamp = this.#readings.get(file)?.stamp;
      return stamp !== undefined && checkStamp(stamp) === 'changed';
    });
  }

  /** These files, and all that they import here at any depth. */
  withImports(files: Iterable<string>): Set<string> {
    const reached = new Set(files);
    for (const file of reached) {
      for (const each of this.#readings.get(file)?.imports ?? [])
        if (this.#readings.has(each)) reached.add(each);
    }
    return reached;
  }

  /** These files, and all that import them at any depth. */
  withImporters(files: Iterable<string>): Set<string> {
    const importers = new Map<string, string[]>();
    for (const [file, { imports }] of this.#readings)
      for (const each of imports) append(importers, each, file);
    const reached = new Set(files);
    for (const file of reached) for (const each of importers.get(file) ?? []) reached.add(each);
    return reached;
  }

  /** The next import of each of these files evaluates it anew. */
  forget(files: Iterable<string>): void {
    for (const file of files) {
      this.evaluations.delete(file);
      if (this.#readings.delete(file)) dropSourceMap(file);
    }
  }

  /**
   * Returns a function that undoes a change: it puts back what was forgotten, and forgets what was read for
   * those files or for the change's `newcomers`. What the serving plugs have imported meanwhile stays.
   */
  checkpoint(): (newcomers: readonly string[]) => void {
    const { places, texts } = this;
    const [evaluations, readings] = [new Map(this.evaluations), new Map(this.#readings)];
    const restoreSourceMaps = keepSourceMaps(readings.keys());
    return (newcomers) => {
      const isFresh = (file: string): boolean => this.#readings.get(file) !== readings.get(file);
      const renewed = this.files.filter((file) => readings.has(file) && isFresh(file));
      const reached = [...this.withImports([...renewed, ...newcomers].filter(isFresh))];
      this.forget(this.withImporters(reached.filter(isFresh)));

      Object.assign(this, { places, texts, evaluations: new Map([...this.evaluations, ...evaluations]) });
      this.#readings = new Map([...this.#readings, ...readings]);
      restoreSourceMaps();
    };
  }
}

/** Whether the file is a module in one of the places, and not in a package installed there. */
export function isOwned(file: string, places: ReadonlySet<string>): boolean {
  if (places.size === 0 || !/\.([cm]?[jt]s|[jt]sx|json)$/.test(file)) return false;
  for (const place of upwardsFrom(file)) {
    if (places.has(place)) return true;
    if (path.basename(place) === 'node_modules') break;
  }
  return false;
}
