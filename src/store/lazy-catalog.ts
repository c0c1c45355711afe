import type { Token } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Factories, InstanceFactory } from '../catalog/definition.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { ImportableModule } from '../catalog/module.js';
import { jsonSchemaOf } from '../catalog/settings.js';
import type { StoredSource } from './stored-source.js';
import { LazyModule } from './lazy-module.js';
import type { LazyOptions } from './lazy-plug.js';
import { TokenFinder } from './token-finder.js';

const filesAtOnce = 64;

/** The catalog before a change. */
export interface Earlier {
  readonly catalog: LazyCatalog;
  readonly stale: ReadonlySet<string>;
  /** The files that could not be described this time. One that is imported already goes on as it was. */
  readonly failed: ReadonlySet<string | undefined>;
  /** The ids whose settings have changed. */
  readonly configured: ReadonlySet<string>;
}

/** The plugs that a host knows from stored catalogs, imported when they are needed. */
export class LazyCatalog implements Factories {
  /** The files whose plugs could not be stored. */
  readonly eager: readonly ImportableModule[];
  readonly #modules: readonly LazyModule[];
  readonly #byFile: ReadonlyMap<string | undefined, LazyModule>;
  /** Shared with the catalogs before and after a change, as an open scope may still need an earlier entry. */
  readonly #moduleOf: WeakMap<Entry, LazyModule>;
  readonly #finder: TokenFinder;

  /** A module of the `earlier` catalog is kept, with its entries, unless its file is `stale` or its description has changed. */
  constructor(sources: readonly StoredSource[], options: LazyOptions, earlier?: Earlier) {
    this.eager = sources.flatMap((source) =>
      source.files.filter((each) => each.eager).map((each) => source.open(each.file)),
    );
    this.#moduleOf = earlier ? earlier.catalog.#moduleOf : new WeakMap();

    const unchanged = earlier
      ? earlier.catalog.#modules.filter(({ stored }) => !earlier.stale.has(stored.file))
      : [];
    const before = new Map(unchanged.map((each) => [each.stored.file, each]));
    const modules = new Map(
      unchanged
        .filter((each) => each.isOpened && earlier?.failed.has(each.stored.file))
        .map((each) => [each.stored.file, each]),
    );
    for (const source of sources) {
      for (const stored of source.files) {
        if (modules.has(stored.file)) continue;
        const old = before.get(stored.file);
        const isKept =
          old && (old.isOpened || JSON.stringify(old.stored.plugs) === JSON.stringify(stored.plugs));
        modules.set(stored.file, isKept ? old : new LazyModule(stored, source, options));
      }
    }
    // Before any is reconfigured: if the change is refused, the earlier entries must still lead to their modules.
    for (const module of modules.values())
      for (const entry of module.entries) this.#moduleOf.set(entry, module);
    for (const [file, module] of earlier?.configured.size ? modules : []) {
      if (module.entries.some(({ id }) => earlier!.configured.has(id)))
        modules.set(file, module.reconfigured(earlier!.configured, options));
    }
    this.#byFile = modules;
    this.#modules = [...modules.values()];
    this.#finder = new TokenFinder(options.tokens, this.#modules);
  }

  /** Resolves once the plugs whose settings changed have their new entries. */
  async reconfigured(): Promise<void> {
    await Promise.all(this.#modules.filter((each) => each.isReconfigured).map((each) => each.load()));
  }

  has(file: string | undefined): boolean {
    return this.#byFile.has(file);
  }

  /** Whether another file exports a plug of this one. */
  isReExported(file: string): boolean {
    return this.#modules.some((each) => each.stored.passesOn?.includes(file));
  }

  /** What is known now: an entry is replaced or dropped once an import shows it to be out of date. */
  get entries(): Entry[] {
    return this.#modules.flatMap((each) => each.entries);
  }

  factoryOf(entry: Entry): InstanceFactory | undefined {
    return this.#byFile.get(entry.file)?.importedPlug(entry)?.factory;
  }

  failureOf(entry: Entry): Diagnostic | undefined {
    return this.#byFile.get(entry.file)?.importedPlug(entry)?.failure;
  }

  /** Imports the plug only if it takes settings and the catalog holds no schema of them. */
  async settingsSchemaOf(entry: Entry): Promise<Record<string, unknown> | undefined> {
    const module = this.#byFile.get(entry.file);
    const stored = module?.stored.plugs.find((each) => each.entry.key === entry.key)?.settingsSchema;
    if (!stored && entry.needs.some(({ kind }) => kind === 'settings')) await module?.load();
    const current = module?.entries.find(({ key }) => key === entry.key);
    const live = current && module!.importedPlug(current)?.unconfigured;
    return live ? jsonSchemaOf(live.factory.schema) : structuredClone(stored);
  }

  candidatesOf(token: Token): TokenRef | undefined {
    return this.#finder.candidatesOf(token);
  }

  identify(token: Token): Promise<void> {
    return this.#finder.identify(token);
  }

  /** Imports the files of these entries. Resolves to whether all of them are as they were stored. */
  async load(entries: readonly Entry[]): Promise<boolean> {
    const modules = new Set(entries.flatMap((entry) => this.#moduleOf.get(entry) ?? []));
    const queue = modules.values();
    const work = async (): Promise<void> => {
      for (const module of queue) await module.load();
    };
    await Promise.all(Array.from({ length: Math.min(filesAtOnce, modules.size) }, work));
    return entries.every(
      (entry) => !this.#moduleOf.has(entry) || this.#moduleOf.get(entry)!.importedPlug(entry),
    );
  }
}
