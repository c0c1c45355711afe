import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { probe } from '../../catalog/foreign.js';
import type { Namespace } from './namespace.js';

/** How a module reaches other modules while it runs. */
export interface ModuleAccess {
  import(specifier: unknown, options?: unknown): Promise<Namespace>;
  /** A real path, or the specifier of something that is no file. */
  resolve(specifier: string): string;
}

/** Both lists go by the module's requests. Named imports are read from the first. */
export type Bind = (from: readonly Namespace[], namespaces: readonly (Namespace | undefined)[]) => void;

/** What the code that `moduleBody` makes calls on. */
export class ModuleRuntime {
  /** For a direct `eval`. */
  readonly scope: object = Object.create(null);
  readonly import: ModuleAccess['import'];
  getters: readonly (() => unknown)[] = [];
  bind: Bind | undefined;
  readonly #file: string;
  readonly #resolve: ModuleAccess['resolve'];
  #meta: object | undefined;

  constructor(file: string, access: ModuleAccess) {
    this.#file = file;
    this.import = access.import;
    this.#resolve = access.resolve;
  }

  get meta(): object {
    if (this.#meta) return this.#meta;
    const [filename, url] = [this.#file, pathToFileURL(this.#file).href];
    const resolve = (given: unknown): string => {
      const specifier = `${given}`;
      if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, url).href;
      const resolved = this.#resolve(specifier);
      return path.isAbsolute(resolved) ? pathToFileURL(resolved).href : resolved;
    };
    return (this.#meta = { __proto__: null, dirname: path.dirname(filename), filename, resolve, url });
  }

  declare(getters: readonly (() => unknown)[], bind: Bind): void {
    this.getters = getters;
    this.bind = bind;
  }

  nameDefault(declared: Function): void {
    Object.defineProperty(declared, 'name', { value: 'default' });
  }

  showToEval(imports: object): void {
    Object.defineProperties(this.scope, Object.getOwnPropertyDescriptors(imports));
  }

  /** An import as the target of an assignment. */
  constant(get: () => unknown): { value: unknown } {
    return {
      get value(): unknown {
        return get();
      },
      set value(_) {
        throw new TypeError('Assignment to constant variable.');
      },
    };
  }

  /** An import in decorator metadata. A class in an import cycle is then of unknown type, which is no error. */
  peek(get: () => unknown): unknown {
    return probe(get);
  }
}
