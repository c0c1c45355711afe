import { SourceError, positionOfImport } from '../files/read-source.js';

export type Namespace = Record<string, unknown>;
type Setter = (namespace: Namespace) => void;
type Export = (name: string | Namespace, value?: unknown) => unknown;

interface Body {
  readonly setters: readonly (Setter | null)[];
  readonly execute?: () => void | Promise<void>;
}

interface Context {
  readonly meta: object;
  import(specifier: string): Promise<unknown>;
}

/** What compiled code passes to `System.register`. */
export type Registration = [
  specifiers: readonly string[],
  declare: (exportValue: Export, context: Context) => Body,
];

/**
 * An ES module that was compiled to the SystemJS format, which keeps live bindings, hoisting and top-level
 * await. Making one declares its exports; `link` connects an import; `execute` runs its body.
 */
export class EsModule {
  readonly namespace: Namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } });
  readonly specifiers: readonly string[];
  readonly #body: Body;
  readonly #setters: readonly (Setter | null)[];
  /** Names that the module declares itself, which an `export *` does not replace. */
  readonly #own: ReadonlySet<string>;
  /** The importers' setters. Weak, so that a module that stays does not keep importers that were replaced. */
  readonly #listeners = new Set<WeakRef<Setter>>();
  #sweepAt = 16;
  /** Names that the running setter re-exports one by one. swc hands them over mixed with those of an `export *`. */
  #named = new Set<string>();
  #isProbing = false;
  /** Gives again what running the body gave. */
  #outcome: (() => void | Promise<void>) | undefined;

  constructor([specifiers, declare]: Registration, context: Context) {
    this.specifiers = specifiers;
    this.#body = declare((name, value) => this.#export(name, value), context);
    this.#own = new Set(Object.keys(this.namespace));
    this.#setters = this.#body.setters.map((setter) => setter && this.#withNames(setter));
  }

  /** Whether its body has begun to run. */
  get hasStarted(): boolean {
    return this.#outcome !== undefined;
  }

  /** Binds the imports of `specifiers[index]`. They follow later changes when `from` is one of ours. */
  link(index: number, from: EsModule | Namespace): void {
    const setter = this.#setters[index];
    if (!setter) return;
    if (from instanceof EsModule) from.#listen(setter);
    setter(from instanceof EsModule ? from.namespace : from);
  }

  /** Throws as Node does when an imported name is not exported. */
  checkImports(index: number, from: Namespace, file: string): void {
    const setter = this.#setters[index];
    const missing: PropertyKey[] = [];
    setter?.(
      new Proxy(from, {
        get: (target, name) => (name in target || missing.push(name), Reflect.get(target, name)),
      }),
    );
    setter?.(from);
    if (missing.length === 0) return;
    const message = `The requested module '${this.specifiers[index]}' does not provide an export named '${String(missing[0])}'`;
    throw new SourceError(message, file, positionOfImport(file, this.specifiers[index]!) ?? '1');
  }

  /** Runs the body once, though an `import` and a `require` may both ask. Gives a promise while it still runs. */
  execute(): void | Promise<void> {
    if (this.#outcome) return this.#outcome();
    this.#outcome = () => {};
    try {
      const running = this.#body.execute?.()?.then(() => void (this.#outcome = () => {}));
      this.#outcome = () => running;
    } catch (error) {
      this.#outcome = () => {
        throw error;
      };
    }
    return this.#outcome();
  }

  /** Every reload of an importer leaves an empty reference behind, so they are swept as their number doubles. */
  #listen(setter: Setter): void {
    const listeners = this.#listeners.add(new WeakRef(setter));
    if (listeners.size < this.#sweepAt) return;
    for (const each of listeners) if (!each.deref()) listeners.delete(each);
    this.#sweepAt = 2 * listeners.size;
  }

  /** Given a module with no exports, a setter passes on only the names that it lists itself. */
  #withNames(setter: Setter): Setter {
    const named = (this.#named = new Set<string>());
    this.#isProbing = true;
    setter({});
    this.#isProbing = false;
    return (namespace) => {
      const outer = this.#named;
      this.#named = named;
      setter(namespace);
      this.#named = outer;
    };
  }

  #export(name: string | Namespace, value: unknown): unknown {
    const isStar = typeof name !== 'string' && Object.getPrototypeOf(name) === null;
    if (this.#isProbing) {
      for (const key of isStar ? Object.keys(name) : []) this.#named.add(key);
      return value;
    }
    const named = this.#named;
    let hasChanged = false;
    for (const [key, each] of typeof name === 'string' ? [[name, value] as const] : Object.entries(name)) {
      if (
        (isStar && this.#own.has(key) && !named.has(key)) ||
        (key in this.namespace && Object.is(this.namespace[key], each))
      )
        continue;
      this.namespace[key] = each;
      hasChanged = true;
    }
    for (const listener of hasChanged ? this.#listeners : []) {
      const setter = listener.deref();
      if (setter) setter(this.namespace);
      else this.#listeners.delete(listener);
    }
    return value;
  }
}
