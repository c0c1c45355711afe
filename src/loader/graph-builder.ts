import { tryCall } from '../catalog/foreign.js';
import { assetError, checkImportType, isAsset } from './assets.js';
import { asImported } from './graph/commonjs-module.js';
import { EsModule, type Module } from './graph/es-module.js';
import { ExternalModule } from './graph/external-module.js';
import { deservesRetry, noteFailure } from './graph/failures.js';
import type { HostModules } from './host-modules.js';
import type { ModuleRequest } from './module-record.js';
import type { Evaluation, OwnModules } from './own-modules.js';
import { isNodeModule } from './require-function.js';
import type { Resolver } from './resolver.js';
import { hasDeclarations, mayExportAny } from './type-imports.js';

export interface ModuleFactory {
  /** Compiles a file into a module that has not run yet. */
  create(file: string): Evaluation;
  /** What a reloadable file gets for `node:module`. */
  nodeModuleFor(file: string): object;
}

/** Stands in for an import that was only a type. */
const noExports = Object.assign(new ExternalModule(''), { namespace: Object.freeze(Object.create(null)) });

/** Finds, compiles and links all that a module imports, and runs none of it. */
export class GraphBuilder {
  readonly #resolver: Resolver;
  readonly #own: OwnModules;
  readonly #host: HostModules;
  readonly #factory: ModuleFactory;

  constructor(resolver: Resolver, own: OwnModules, host: HostModules, factory: ModuleFactory) {
    this.#resolver = resolver;
    this.#own = own;
    this.#host = host;
    this.#factory = factory;
  }

  /** The module that plugwell evaluates for a file. `parent` and `specifier` are for an error. */
  ownModuleAt(file: string, parent?: string, specifier?: string): Evaluation {
    const registry = this.#own.registryOf(file);
    const known = registry.get(file);
    if (known && !deservesRetry(known, this.#own.attempt)) return known;
    if (isAsset(file)) throw assetError(file, parent, specifier);
    registry.delete(file);
    const module = this.#factory.create(file);
    registry.set(file, module);
    return module;
  }

  /** The module that an import leads to. */
  moduleAt(target: string, parent: string, specifier: string): Module {
    if (isNodeModule(target) && this.#own.owns(parent)) {
      const namespace = asImported(this.#factory.nodeModuleFor(parent), target);
      return Object.assign(new ExternalModule(target), { namespace });
    }
    return (
      (!this.#own.evaluates(target) && this.#host.at(target)) || this.ownModuleAt(target, parent, specifier)
    );
  }

  /** Resolves an import, and notes it for the sake of reloading. */
  follow(specifier: string, parent: string, type: unknown): string {
    const target = this.#resolver.resolve(specifier, parent, 'import');
    this.#own.noteImport(parent, target);
    checkImportType(type, target, parent, specifier);
    return target;
  }

  /**
   * Links the module and all under it. It yields each file about which the host's loader should be asked. A caller
   * that cannot wait for the answer need not ask: the file then passes for the host's until the host refuses it.
   */
  *link(root: EsModule): Generator<string, void> {
    const reached = new Set(root.isLinked ? [] : [root]);
    let current = root;
    try {
      for (current of reached) {
        if (!current.dependencies) {
          const { file, record } = current;
          const targets = record.requests.map((request) => this.#targetOf(request, file));
          for (const each of targets)
            if (each && !this.#host.knows(each) && !this.#own.evaluates(each)) yield each;
          current.dependencies ??= record.requests.map((request, index) =>
            this.#dependencyAt(targets[index], request, file),
          );
        }
        for (const each of current.dependencies)
          if (each instanceof EsModule && !each.isLinked) reached.add(each);
      }
      for (current of [...reached].toReversed()) current.link();
    } catch (error) {
      noteFailure(root, this.#own.attempt, current);
      throw error;
    }
    for (const each of reached) each.isLinked = true;
  }

  #targetOf({ specifier, type, metadataNames }: ModuleRequest, parent: string): string | undefined {
    const followed = tryCall(() => this.follow(specifier, parent, type));
    if (followed.ok) return followed.value;
    if (metadataNames && hasDeclarations(specifier, parent, this.#resolver)) return undefined;
    throw followed.error;
  }

  #dependencyAt(
    target: string | undefined,
    { specifier, metadataNames }: ModuleRequest,
    parent: string,
  ): Module {
    if (target === undefined) return noExports;
    const module = this.moduleAt(target, parent, specifier);
    const isType = metadataNames && module instanceof EsModule && !mayExportAny(module.record, metadataNames);
    return isType ? noExports : module;
  }
}
