import { isBuiltin } from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import { tryCall } from '../catalog/foreign.js';
import { lacksImport, nodeRequire } from '../files/sandbox.js';
import { asImported } from './graph/commonjs-module.js';
import { ExternalModule } from './graph/external-module.js';
import type { Namespace } from './graph/namespace.js';
import type { HostLoader } from './host-loader.js';

/** The modules that plugwell's evaluator gets from the host's loader. */
export class HostModules {
  readonly #host: HostLoader;
  /** Once one is loaded, later importers need not wait for the host's loader to say so. */
  readonly #modules = new Map<string, ExternalModule>();
  readonly #isTaken = new Map<string, boolean>();

  constructor(host: HostLoader) {
    this.#host = host;
  }

  /** Whether the host has been asked if it takes the target. */
  knows(target: string): boolean {
    return this.#isTaken.has(target) || !path.isAbsolute(target) || target.endsWith('.json');
  }

  async ask(file: string): Promise<void> {
    const isTaken = await this.#host.takes(file);
    if (!this.#isTaken.has(file)) this.#isTaken.set(file, isTaken);
  }

  /** Nothing for a file that the host is known to decline. */
  at(target: string): ExternalModule | undefined {
    if (this.#isTaken.get(target) === false) return undefined;
    if (!this.#modules.has(target)) this.#modules.set(target, new ExternalModule(target));
    return this.#modules.get(target);
  }

  /** Afterwards the module has a namespace or a failure, or is refused. */
  import(module: ExternalModule): Promise<void> | undefined {
    if (module.namespace || module.isRefused) return undefined;
    if (module.loading) return module.loading;
    const { file } = module;
    if (file.endsWith('.json') || (lacksImport && isBuiltin(file))) return void this.requireAsImport(module);
    const importing = path.isAbsolute(file)
      ? this.#host.import(file)
      : import(/* @vite-ignore */ /* webpackIgnore: true */ file);
    return (module.loading = importing.then(
      (namespace: object | undefined) => {
        if (namespace) module.namespace ??= namespace as Namespace;
        else this.#refuse(module);
      },
      (error: unknown) => {
        module.failure = { error };
        this.#modules.delete(file);
      },
    ));
  }

  /** For the imports of an ES module that is required. Throws what the host's `require` throws. */
  requireAsImport(module: ExternalModule): void {
    if (module.namespace || module.isRefused) return;
    const { file } = module;
    const required = this.require(file);
    if (!required) return this.#refuse(module);
    const { exports } = required;
    module.namespace = types.isModuleNamespaceObject(exports)
      ? (exports as Namespace)
      : asImported(exports, file);
    // `import` may give another object, as under vitest.
    if (!file.endsWith('.json')) this.#modules.delete(file);
  }

  /** Nothing for a file that the host declines. */
  require(target: string): { exports: unknown } | undefined {
    if (!path.isAbsolute(target)) return { exports: nodeRequire(process.execPath)(target) };
    if (!target.endsWith('.json')) return this.#host.require(target);
    // plugwell reads more encodings than Node, and tells the line of a fault.
    const parsed = tryCall((): unknown => nodeRequire(target)(target));
    return parsed.ok ? { exports: parsed.value } : undefined;
  }

  #refuse(module: ExternalModule): void {
    module.isRefused = true;
    this.#modules.delete(module.file);
  }
}
