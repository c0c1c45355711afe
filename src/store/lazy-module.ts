import type { Class } from '../../decorators/contract.js';
import { declarationOf } from '../../decorators/declaration.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { isClass } from '../catalog/class-shape.js';
import { isDefinition, type InstanceFactory } from '../catalog/definition.js';
import { describeClass, type ClassBuilder } from '../catalog/describe-class.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import type { Entry } from '../catalog/entry.js';
import { exportsOf } from '../catalog/find-classes.js';
import type { ImportableModule, ImportedModule } from '../catalog/module.js';
import { applySettings, type Settings } from '../catalog/settings.js';
import type { StoredFile, StoredPlug } from '../catalog/stored.js';
import type { TokenRegistry } from '../catalog/token-registry.js';
import { adoptedBy, differences, linkMentions } from './compare.js';
import type { StoredSource } from './stored-source.js';

/** What a lazy module needs of its host. */
export interface LazyOptions {
  readonly tokens: TokenRegistry;
  /** Whether the plan is made before the import, so that a fault can no longer go into the entry. */
  readonly isPlanned: boolean;
  readonly settings: Settings;
  readonly builder: ClassBuilder | undefined;
  import(module: ImportableModule): Promise<ImportedModule | Diagnostic>;
  report(diagnostic: Diagnostic): void;
}

/** What the import showed a stored plug to be. */
export interface ImportedPlug {
  readonly entry: Entry;
  readonly factory?: InstanceFactory;
  readonly failure?: Diagnostic;
}

/** One stored file: its entries before the import, and what the import showed them to be. */
export class LazyModule {
  readonly stored: StoredFile;
  readonly source: StoredSource;
  /** The stored entries until the import. Then those whose class differs are replaced, and those that are gone dropped. */
  entries: readonly Entry[];
  /** Whether its plugs are imported, and the tokens that they mention linked. */
  isLoaded: boolean = false;
  readonly #options: LazyOptions;
  #loading: Promise<void> | undefined;
  #imported: ReadonlyMap<Entry, ImportedPlug> | undefined;

  constructor(stored: StoredFile, source: StoredSource, options: LazyOptions) {
    this.stored = stored;
    this.source = source;
    // A change tells new code from old by the entry's identity, and the source outlives a reload.
    this.entries = stored.plugs.map(({ entry, className }) =>
      entry.method || className === entry.displayName ? { ...entry } : { ...entry, className },
    );
    this.#options = options;
  }

  /** Whether its import has begun. From then on, it describes the code that the host has, whatever the file holds. */
  get isOpened(): boolean {
    return this.#loading !== undefined;
  }

  /** Imports the file once. Never rejects. */
  load(): Promise<void> {
    return (this.#loading ??= this.#load());
  }

  importedPlug(entry: Entry): ImportedPlug | undefined {
    return this.#imported?.get(entry);
  }

  /** The exports of another file of the same source, if it can be imported. */
  async importBeside(file: string): Promise<object | undefined> {
    const imported = await this.#options.import(this.source.open(file));
    return 'exports' in imported ? imported.exports : undefined;
  }

  async #load(): Promise<void> {
    const module = this.source.open(this.stored.file);
    const imported = await this.#options.import(module);
    const exports = 'exports' in imported ? exportsOf(imported.exports) : undefined;
    const checked = await Promise.all(
      this.stored.plugs.map((plug, at) => {
        const entry = this.entries[at]!;
        if (!exports) return this.#failed(entry, { ...(imported as Diagnostic), id: entry.id });
        return this.#check({ ...plug, entry }, exports.get(plug.exportName), module);
      }),
    );
    this.#imported = new Map(checked.filter((each) => each !== undefined).map((each) => [each.entry, each]));
    this.entries = [...this.#imported.keys()];
    this.isLoaded = exports !== undefined;
  }

  /** Keeps the stored entry if the class is as described. Otherwise the class wins. */
  async #check(
    plug: StoredPlug,
    exported: unknown,
    module: ImportableModule,
  ): Promise<ImportedPlug | undefined> {
    const { tokens, builder, settings } = this.#options;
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
    linkMentions(found, plug, this.stored, tokens);
    const live = describeClass(found, tokens, builder);
    if (!isDefinition(live)) return this.#failed(entry, live);

    // The catalog was made without the builder, and so without knowing what that would inject.
    const changed =
      live.factory.maker === 'class' ? differences(entry, live.entry, cls, plug.className) : undefined;
    if (changed?.length)
      this.#outdated(entry, `differs from its stored entry in: ${changed.join(', ')}. The class wins`);
    const current = changed?.length === 0 ? entry : live.entry;
    const {
      entry: { fault },
      factory,
    } = await applySettings(live, settings);
    return fault && !current.fault ? this.#failed(current, fault) : { entry: current, factory };
  }

  #failed(entry: Entry, failure: Diagnostic): ImportedPlug {
    return this.#options.isPlanned ? { entry, failure } : { entry: { ...entry, fault: failure } };
  }

  #outdated(entry: Entry, how: string): undefined {
    const cure = this.source.outdated(this.stored.file);
    const problem = `${quote(entry.displayName)} ${how}.`;
    this.#options.report(diagnose(entry, { code: 'STALE_CATALOG', severity: 'warning', problem, cure }));
  }
}
