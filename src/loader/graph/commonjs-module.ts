import path from 'node:path';
import { probe, read } from '../../catalog/foreign.js';
import { ExternalModule } from './external-module.js';
import { createNamespace, type Namespace } from './namespace.js';

/** What a CommonJS file knows as `module`. */
export interface ModuleObject {
  exports: unknown;
  loaded: boolean;
}

/** A CommonJS or JSON file that plugwell evaluates. */
export class CommonJsModule extends ExternalModule {
  readonly #run: (module: ModuleObject) => void;
  #module: ModuleObject | undefined;

  constructor(file: string, run: (module: ModuleObject) => void) {
    super(file);
    this.#run = run;
  }

  get isFinished(): boolean {
    return this.#module?.loaded ?? false;
  }

  /** As in Node, a file that threw runs again when it is next required. */
  require(parent?: string): unknown {
    if (this.#module) return this.#module.exports;
    const { file } = this;
    const module = {
      id: file,
      path: path.dirname(file),
      exports: {},
      filename: file,
      loaded: false,
      children: [],
      // The parent's own `module` would keep its code from being freed.
      parent: parent && { id: parent, filename: parent, path: path.dirname(parent) },
    };
    this.#module = module;
    try {
      this.#run(module);
    } catch (error) {
      this.#module = undefined;
      throw error;
    }
    module.loaded = true;
    return module.exports;
  }

  /** As in Node, every import gets the outcome of the first. */
  import(): Namespace {
    if (this.failure) throw this.failure.error;
    try {
      return (this.namespace ??= asImported(this.require(), this.file, !this.isFinished));
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }
}

/**
 * The default export is `module.exports`, unless only a compiler made the file CommonJS. Node finds the other names
 * in the text; these are all that the object has. A getter is run only when its name is used.
 */
export function asImported(exports: unknown, file: string, isStillRunning = false): Namespace {
  const named = exports as Namespace;
  if (read(exports, '__esModule') && /\.(tsx?|jsx)$/.test(file)) return named;

  const getters: Namespace = Object.create(null, { default: { value: exports, enumerable: true } });
  probe(() => {
    if (Object(exports) !== exports || Array.isArray(exports) || ArrayBuffer.isView(exports)) return;
    for (const name of Object.keys(named)) {
      if (name === 'default') continue;
      const { get, value } = Object.getOwnPropertyDescriptor(named, name)!;
      const isLive = get !== undefined || isStillRunning;
      Object.defineProperty(getters, name, {
        enumerable: true,
        ...(isLive ? { get: () => named[name] } : { value }),
      });
    }
  });
  return createNamespace({ getters, refresh: () => true });
}

const marked = new WeakMap<Namespace, Namespace>();

/** What `require` gives for an ES module. Compiled CommonJS looks for `__esModule` before it trusts `default`. */
export function asRequired(namespace: Namespace): unknown {
  if ('module.exports' in namespace) return namespace['module.exports'];
  if (!('default' in namespace) || '__esModule' in namespace) return namespace;
  if (!marked.has(namespace)) {
    const getters: Namespace = Object.create(null, { __esModule: { value: true, enumerable: true } });
    for (const name of Object.getOwnPropertyNames(namespace))
      Object.defineProperty(getters, name, { get: () => namespace[name], enumerable: true });
    marked.set(namespace, createNamespace({ getters, refresh: () => true }));
  }
  return marked.get(namespace);
}
