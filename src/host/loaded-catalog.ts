import type { Class } from '../../decorators/contract.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Definition, Factories, InstanceFactory } from '../catalog/definition.js';
import type { FoundClass } from '../catalog/read-class.js';
import type { Entry } from '../catalog/entry.js';
import type { ImportableModule, ImportedModule } from '../catalog/module.js';
import type { Settings } from '../catalog/settings.js';
import type { LazyCatalog } from '../store/lazy-catalog.js';

export interface LoadedClass extends Definition {
  readonly found: FoundClass;
  /** As it was before its settings were checked. */
  readonly unconfigured: Definition;
}

/** A catalog with its live side, and with all that the next one can reuse. */
export class LoadedCatalog implements Factories {
  readonly #factories = new Map<Entry, InstanceFactory>();

  constructor(
    /** The modules that the host passed itself. */
    readonly given: readonly ImportableModule[],
    /** What came of each import, by the module's label. */
    readonly imports: ReadonlyMap<string, ImportedModule | Diagnostic>,
    readonly provisions: readonly Definition[],
    readonly classes: ReadonlyMap<Class, LoadedClass>,
    readonly stored: LazyCatalog | undefined,
    readonly diagnostics: readonly Diagnostic[],
    /** Those that its entries were checked against. */
    readonly settings: Settings,
  ) {
    for (const { entry, factory, methods } of provisions.concat([...classes.values()])) {
      this.#factories.set(entry, factory);
      if (methods) for (const each of methods) this.#factories.set(each.entry, each.factory);
    }
  }

  /** What is known now: importing a stored entry's class may show that the entry is out of date. */
  get entries(): Entry[] {
    return [...this.#factories.keys()].concat(this.stored?.entries ?? []);
  }

  factoryOf(entry: Entry): InstanceFactory | undefined {
    return this.#factories.get(entry) ?? this.stored?.factoryOf(entry);
  }

  failureOf(entry: Entry): Diagnostic | undefined {
    return this.stored?.failureOf(entry);
  }
}
