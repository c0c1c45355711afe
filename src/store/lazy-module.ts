import type { Entry } from '../catalog/entry.js';
import { read } from '../catalog/foreign.js';
import { append } from '../catalog/lists.js';
import { exportsOf } from '../catalog/module.js';
import { applySettings } from '../catalog/settings.js';
import type { StoredFile, StoredPlug, StoredToken } from '../catalog/stored.js';
import { checkClass, failed, type ImportedPlug, type LazyOptions } from './lazy-plug.js';
import type { StoredSource } from './stored-source.js';

/** One stored file: its entries before the import, and what the import showed them to be. */
export class LazyModule {
  readonly stored: StoredFile;
  readonly source: StoredSource;
  /** The stored entries until the import. Then those whose class differs are replaced, and those that are gone dropped. */
  entries: readonly Entry[];
  /** Whether its plugs are imported, and the tokens that they mention linked. */
  isLoaded: boolean = false;
  isReconfigured: boolean = false;
  readonly #options: LazyOptions;
  #loading: Promise<void> | undefined;
  #imported: ReadonlyMap<Entry, ImportedPlug> | undefined;

  constructor(stored: StoredFile, source: StoredSource, options: LazyOptions) {
    this.stored = stored;
    this.source = source;
    // A change tells new code from old by the entry's identity, and the source outlives a reload.
    this.entries = stored.plugs.map(({ entry, className }) =>
      entry.method || !className || className === entry.displayName ? { ...entry } : { ...entry, className },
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

  /** A module with the same code, in which the plugs with these ids have new entries for the settings in `options`. */
  reconfigured(ids: ReadonlySet<string>, options: LazyOptions): LazyModule {
    const next = new LazyModule(this.stored, this.source, options);
    const renew = async (plug: ImportedPlug): Promise<ImportedPlug> => {
      const { entry, unconfigured } = plug;
      if (!ids.has(entry.id) || !unconfigured) return plug;
      const renewed = { ...unconfigured, entry: { ...unconfigured.entry } };
      return { ...(await applySettings(renewed, options.settings, options.timeout)), unconfigured };
    };
    next.entries = this.entries;
    next.isReconfigured = true;
    next.#loading = this.load().then(async () =>
      next.#keep(await Promise.all([...this.#imported!.values()].map(renew)), this.isLoaded),
    );
    return next;
  }

  /** What another file of the same source exports as the token. It comes in a box, as a class may have a `then`. */
  async tokenAt({
    file,
    path: [name = '', ...path],
  }: NonNullable<StoredToken['home']>): Promise<{ token?: unknown }> {
    const imported = await this.#options.import(this.source.open(file));
    return 'exports' in imported ? { token: path.reduce(read, exportsOf(imported.exports).get(name)) } : {};
  }

  async #load(): Promise<void> {
    const options = this.#options;
    const module = this.source.open(this.stored.file);
    const imported = await options.import(module);
    if (!('exports' in imported)) {
      const failures = this.entries.map((entry) => failed(entry, { ...imported, id: entry.id }, options));
      return this.#keep(failures, false);
    }

    const byExport = new Map<string, StoredPlug[]>();
    for (const [at, plug] of this.stored.plugs.entries())
      append(byExport, plug.exportName, { ...plug, entry: this.entries[at]! });
    const exports = exportsOf(imported.exports);
    const checks = [...byExport].map(([name, plugs]) =>
      checkClass(plugs, exports.get(name), module, this, options),
    );
    this.#keep((await Promise.all(checks)).flat(), true);
  }

  #keep(plugs: readonly ImportedPlug[], isLoaded: boolean): void {
    this.#imported = new Map(plugs.map((each) => [each.entry, each]));
    this.entries = [...this.#imported.keys()];
    this.isLoaded = isLoaded;
  }
}
