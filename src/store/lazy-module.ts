import type { Class } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { isClass } from '../catalog/class-shape.js';
import type { Peer } from '../catalog/describe-class.js';
import { describeFound, isEntry } from '../catalog/describe-found.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { exportsOf } from '../catalog/find-classes.js';
import type { ImportedModule } from '../catalog/module.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import { applySettings, type Settings } from '../catalog/settings.js';
import type { StoredFile, StoredPlug } from '../catalog/stored.js';
import type { ImportableModule } from '../catalog/module.js';
import type { StoredSource } from './stored-source.js';
import { adoptedBy, differences, linkMentions } from './compare.js';

/** What the shelves of one host share. */
export interface Keeper {
  readonly linker: TokenRegistry;
  readonly isLazy: boolean;
  readonly settings: Settings;
  readonly peer: Peer | undefined;
  import(module: ImportableModule): Promise<ImportedModule | Diagnostic>;
  report(diagnostic: Diagnostic): void;
}

/** One stored file: its entries before the import, and what the import showed them to be. */
export class LazyModule {
  readonly stored: StoredFile;
  readonly source: StoredSource;
  /** The stored entries, but for those whose class turned out to differ or to be gone. */
  entries: readonly Entry[];
  /** Whether its plugs are imported, and the tokens that they mention linked. */
  isLoaded: boolean = false;
  readonly #keeper: Keeper;
  #loading: Promise<void> | undefined;

  constructor(stored: StoredFile, source: StoredSource, keeper: Keeper) {
    this.stored = stored;
    this.source = source;
    // Recipes hang on entries, and the source outlives a reload: its own objects would keep old classes alive.
    this.entries = stored.plugs.map((each) => ({ ...each.entry }));
    this.#keeper = keeper;
  }

  /** Whether its import has begun. From then on, it describes the code that the host has, whatever the file holds. */
  get isOpened(): boolean {
    return this.#loading !== undefined;
  }

  /** Imports the file once, and leaves a recipe for each entry with the linker. Never rejects. */
  load(): Promise<void> {
    return (this.#loading ??= this.#load());
  }

  /** The exports of another file of the same source, if it can be imported. */
  async importBeside(file: string): Promise<object | undefined> {
    const imported = await this.#keeper.import(this.source.open(file));
    return 'exports' in imported ? imported.exports : undefined;
  }

  async #load(): Promise<void> {
    const module = this.source.open(this.stored.file);
    const imported = await this.#keeper.import(module);
    if (!('exports' in imported)) {
      this.entries = this.entries.map((entry) => this.#fail(entry, { ...imported, id: entry.id }));
      return;
    }
    const exports = exportsOf(imported.exports);
    const checked = await Promise.all(
      this.stored.plugs.map((plug, at) =>
        this.#check({ ...plug, entry: this.entries[at]! }, exports.get(plug.exportName), module),
      ),
    );
    this.entries = checked.flat();
    this.isLoaded = true;
  }

  /** The stored entry if the class is as described; else the class wins. */
  async #check(plug: StoredPlug, exported: unknown, module: ImportableModule): Promise<Entry[]> {
    const { linker, peer, settings } = this.#keeper;
    const { entry, exportName } = plug;
    if (!isClass(exported) && !(plug.adopted && typeof exported === 'function'))
      return this.#outdated(entry, 'is no longer exported');
    const cls = exported as Class;
    if (!plug.adopted && !declarationOf(cls)) return this.#outdated(entry, 'is no longer marked');

    const id = exportName === 'default' ? module.name : `${module.name}#${exportName}`;
    const found = {
      cls,
      id,
      file: entry.file,
      label: this.stored.file,
      version: module.version,
      exportName,
      adopted: adoptedBy(plug, cls),
    };
    linkMentions(found, plug, this.stored, linker);
    const live = describeFound(found, linker, peer);
    if (!isEntry(live)) return [this.#fail(entry, live)];

    // The catalog was made without the peer, and so without knowing what the peer would inject.
    const changed =
      linker.recipes.get(live)?.maker === 'class' ? differences(entry, live, cls, plug.className) : undefined;
    if (changed?.length)
      this.#outdated(entry, `differs from its stored entry in: ${changed.join(', ')}. The class wins`);
    const { fault } = await applySettings(live, settings, linker);
    const current = changed?.length === 0 ? entry : live;
    linker.recipes.set(current, linker.recipes.get(live)!);
    return [fault && !current.fault ? this.#fail(current, fault) : current];
  }

  /** A lazy host has planned already, so there the entry stays, and fails when it is built. */
  #fail(entry: Entry, fault: Diagnostic): Entry {
    if (!this.#keeper.isLazy) return { ...entry, fault };
    this.#keeper.linker.recipes.set(entry, {
      maker: 'class',
      create: () => undefined,
      contracts: [],
      asks: [],
      fault,
    });
    return entry;
  }

  #outdated(entry: Entry, how: string): Entry[] {
    const cure = this.source.outdated(this.stored.file);
    const problem = `${quote(entry.displayName)} ${how}.`;
    this.#keeper.report(diagnose(entry, { code: 'STALE_CATALOG', severity: 'warning', problem, cure }));
    return [];
  }
}
