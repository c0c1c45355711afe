import { probe } from '../../catalog/foreign.js';
import type { IndirectExport, ModuleRecord } from '../module-record.js';
import { ExternalModule } from './external-module.js';
import { createNamespace, notInitialized, type Namespace } from './namespace.js';

/** A variable of some module. Two exports of one variable have one binding. */
interface Binding {
  readonly get: () => unknown;
  /** Nothing tells which variable an external module's export is, so these are compared by value. */
  readonly isExternal?: boolean;
}

type Resolution = Binding | 'ambiguous' | undefined;
type Dependency = ExportTable | ExternalModule;

/** The names that an ES module exports, with its re-exports followed as the specification's ResolveExport does. */
export class ExportTable {
  /**
   * Importers read from here. With a prototype of its own the object keeps V8's fast layout, which getters that
   * differ between objects of one shape would cost.
   */
  readonly getters: Namespace = Object.create(Object.create(null));
  readonly #stars: readonly number[];
  readonly #dependencyAt: (request: number) => Dependency;
  readonly #declared = new Map<string, Binding | IndirectExport>();
  readonly #namespaceBinding: Binding = { get: () => this.namespace };
  #namespace: Namespace | undefined;
  #hasRun = false;
  #resolved: Map<string, Resolution> | undefined;
  /** The external modules that may add names, and have not run yet. */
  #awaited: ExternalModule[] = [];

  /** `getters` are those of the record's local exports. */
  constructor(
    record: ModuleRecord,
    getters: readonly (() => unknown)[],
    dependencyAt: (request: number) => Dependency,
  ) {
    this.#stars = record.starExports;
    this.#dependencyAt = dependencyAt;
    const byLocal = new Map(record.localExports.map(({ local }, index) => [local, { get: getters[index]! }]));
    for (const { name, local } of record.localExports) this.#declared.set(name, byLocal.get(local)!);
    for (const each of record.indirectExports) this.#declared.set(each.name, each);
  }

  get namespace(): Namespace {
    this.refresh();
    if (!this.#namespace) {
      this.#namespace = createNamespace(this);
      if (this.#hasRun) this.noteRun();
    }
    return this.#namespace;
  }

  /** Has the namespace look at its values, so that `console.log` shows them. */
  noteRun(): void {
    this.#hasRun = true;
    if (!this.#namespace) return;
    for (const [name, resolution] of this.#resolved!)
      if (typeof resolution === 'object' && !resolution.isExternal)
        probe(() => Object.getOwnPropertyDescriptor(this.#namespace, name));
  }

  /** As of the last `refresh`. */
  lookUp(name: string): 'exported' | 'ambiguous' | 'missing' {
    const resolution = this.#resolved!.get(name);
    return typeof resolution === 'object' ? 'exported' : (resolution ?? 'missing');
  }

  /** Resolves the exports that can be resolved by now. Returns whether that is all of them. */
  refresh(): boolean {
    if (this.#resolved && !this.#awaited.some((each) => each.namespace || each.isRefused))
      return this.#awaited.length === 0;

    const awaited: ExternalModule[] = (this.#awaited = []);
    this.#resolved = new Map();
    for (const [name, sources] of this.#sourcesByName(awaited)) {
      // A name with one source cannot clash, which saves a search through every `export *` for each name.
      const resolution = ExportTable.#resolve(sources.length === 1 ? sources[0]! : this, name, awaited, []);
      this.#resolved.set(name, resolution);
      // An external module that has run since may export the same name, and so make it ambiguous.
      if (typeof resolution !== 'object') Reflect.deleteProperty(this.getters, name);
      else if (!Object.hasOwn(this.getters, name))
        Object.defineProperty(this.getters, name, {
          get: resolution.get,
          enumerable: true,
          configurable: true,
        });
    }
    Object.setPrototypeOf(
      Object.getPrototypeOf(this.getters),
      awaited.length > 0 ? this.#forLateNames() : null,
    );
    return awaited.length === 0;
  }

  #forLateNames(): object {
    return new Proxy(Object.create(null), {
      get: (_, key) => {
        if (this.refresh() || Object.hasOwn(this.getters, key)) return Reflect.get(this.getters, key);
        throw notInitialized(String(key));
      },
    });
  }

  /** Each name that this module or one behind an `export *` declares, with the modules that declare it. */
  #sourcesByName(awaited: ExternalModule[]): Map<string, Dependency[]> {
    const sources = new Map<string, Dependency[]>();
    const reached = new Set<Dependency>([this]);
    for (const each of reached) {
      const isExternal = each instanceof ExternalModule;
      if (isExternal && !each.namespace) awaited.push(each);
      for (const name of isExternal ? Object.keys(each.namespace ?? {}) : each.#declared.keys()) {
        if (name === 'default' && each !== this) continue;
        if (!sources.get(name)?.push(each)) sources.set(name, [each]);
      }
      if (!isExternal) for (const request of each.#stars) reached.add(each.#dependencyAt(request));
    }
    return sources;
  }

  static #resolve(
    from: Dependency,
    name: string | null,
    awaited: ExternalModule[],
    asked: (readonly [ExportTable, string])[],
  ): Resolution {
    if (from instanceof ExternalModule) return externalBinding(from, name, awaited);
    if (name === null) return from.#namespaceBinding;
    const declared = from.#declared.get(name);
    if (declared && 'get' in declared) return declared;
    if (!declared && (name === 'default' || from.#stars.length === 0)) return undefined;

    if (asked.some(([table, each]) => table === from && each === name)) return undefined;
    asked.push([from, name]);
    if (declared)
      return ExportTable.#resolve(from.#dependencyAt(declared.request), declared.imported, awaited, asked);

    let found: Binding | undefined;
    for (const request of from.#stars) {
      const resolution = ExportTable.#resolve(from.#dependencyAt(request), name, awaited, asked);
      if (resolution === 'ambiguous' || (found && resolution && !isSame(found, resolution)))
        return 'ambiguous';
      found ??= resolution;
    }
    return found;
  }
}

function externalBinding(from: ExternalModule, name: string | null, awaited: ExternalModule[]): Resolution {
  const { namespace } = from;
  if (!namespace) return void awaited.push(from);
  if (name === null) return { get: () => namespace, isExternal: true };
  return name in namespace ? { get: () => namespace[name], isExternal: true } : undefined;
}

function isSame(one: Binding, other: Binding): boolean {
  return one === other || Boolean(one.isExternal && other.isExternal && Object.is(one.get(), other.get()));
}
