import path from 'node:path';
import { read } from '../catalog/foreign.js';
import { isTypeScript } from '../files/paths.js';
import { parseJson, readExactSource } from '../files/read-source.js';
import { assetError, hasRequireHook, isAsset } from './assets.js';
import { GraphBuilder } from './graph-builder.js';
import { CommonJsModule, asRequired } from './graph/commonjs-module.js';
import { EsModule, type Module } from './graph/es-module.js';
import { evaluate, whenFinished } from './graph/evaluate.js';
import { noteFailure, unfinishedFrom } from './graph/failures.js';
import type { Namespace } from './graph/namespace.js';
import { afterRaces, racedFileOf, type HostLoader } from './host-loader.js';
import { HostModules } from './host-modules.js';
import type { ModuleCode } from './module-record.js';
import type { Evaluation, OwnModules } from './own-modules.js';
import { isNodeModule, nodeModuleFor, requireFor, type RequireAccess } from './require-function.js';
import type { Resolver } from './resolver.js';

/** Compiles a file, or the text that stands for it. */
export type CodeOf = (file: string, text: string | undefined) => ModuleCode;

/** Evaluates a host's own modules and the files that its loader cannot load, and hands every other import back to the host. */
export class LoadContext {
  readonly #resolver: Resolver;
  readonly #own: OwnModules;
  readonly #codeOf: CodeOf;
  readonly #host: HostModules;
  readonly #builder: GraphBuilder;

  constructor(resolver: Resolver, host: HostLoader, own: OwnModules, codeOf: CodeOf) {
    this.#resolver = resolver;
    this.#own = own;
    this.#codeOf = codeOf;
    this.#host = new HostModules(host);
    this.#builder = new GraphBuilder(resolver, own, this.#host, {
      create: (file) => this.#create(file),
      nodeModuleFor: (file) => nodeModuleFor(this.#requireAccessOf(file)),
    });
  }

  /** The exports of a file that is the host's own, or that its loader has declined. */
  async evaluate(file: string): Promise<Namespace> {
    const { namespace } = await afterRaces(() => this.#import(this.#builder.ownModuleAt(file)));
    // A promise would call an export named `then`, and lose the rest.
    if (typeof read(namespace, 'then') !== 'function') return namespace;
    const names = Object.keys(namespace).filter((name) => name !== 'then');
    return Object.fromEntries(names.map((name) => [name, read(namespace, name)]));
  }

  async #import(module: Module): Promise<{ namespace: Namespace }> {
    try {
      if (module instanceof CommonJsModule) return { namespace: module.import() };
      if (module instanceof EsModule) {
        await this.#link(module);
        for (let stop; (stop = evaluate(module));) {
          const { external, importer, request } = stop;
          await this.#host.import(external);
          if (!external.isRefused) continue;
          try {
            const ours = this.#ownModuleFor(importer, request);
            if (ours instanceof EsModule) await this.#link(ours);
            importer.dependencies![request] = ours;
          } catch (error) {
            external.failure = { error };
          }
        }
        await whenFinished(module);
        return { namespace: module.exports.namespace };
      }
      await this.#host.import(module);
      if (module.failure) throw module.failure.error;
    } catch (error) {
      this.#noteFailure(module, error);
      throw error;
    }
    const { namespace, file } = module;
    return namespace ? { namespace } : this.#import(this.#builder.ownModuleAt(file));
  }

  async #link(module: EsModule): Promise<void> {
    for (const file of this.#builder.link(module)) await this.#host.ask(file);
  }

  #require(target: string, parent: string): unknown {
    const required = this.#own.evaluates(target) ? undefined : this.#host.require(target);
    if (required) return required.exports;
    const module = this.#builder.ownModuleAt(target);
    try {
      return module instanceof EsModule ? asRequired(this.#evaluateNow(module)) : module.require(parent);
    } catch (error) {
      this.#noteFailure(module, error);
      throw error;
    }
  }

  #evaluateNow(module: EsModule): Namespace {
    Array.from(this.#builder.link(module));
    for (;;) {
      refuseTopLevelAwait(module);
      const stop = evaluate(module);
      if (!stop) return module.exports.namespace;
      const { external, importer, request } = stop;
      this.#host.requireAsImport(external);
      if (!external.isRefused) continue;
      const ours = this.#ownModuleFor(importer, request);
      if (ours instanceof EsModule) Array.from(this.#builder.link(ours));
      importer.dependencies![request] = ours;
    }
  }

  #ownModuleFor({ file, record, dependencies }: EsModule, request: number): Evaluation {
    return this.#builder.ownModuleAt(dependencies![request]!.file, file, record.requests[request]!.specifier);
  }

  #noteFailure(module: Module, error: unknown): void {
    // Losing a race with the host's loader is no fault of the module, which gets another try at once.
    const attempt = racedFileOf(error) ? {} : this.#own.attempt;
    noteFailure(module, attempt, module instanceof CommonJsModule ? module : undefined);
  }

  #create(file: string): Evaluation {
    const text = this.#own.noteRead(file);
    if (file.endsWith('.json')) {
      const data = parseJson(text ?? readExactSource(file), file);
      return new CommonJsModule(file, (module) => (module.exports = data));
    }

    const code = this.#codeOf(file, text);
    const dynamicImport = (specifier: unknown, options: unknown): Promise<Namespace> =>
      this.#importDynamically(specifier, options, file);
    if (code.record.format === 'module') {
      const resolve = (specifier: string): string => this.#resolver.resolve(specifier, file, 'import');
      return new EsModule(file, code, { import: dynamicImport, resolve });
    }
    return new CommonJsModule(file, (module) => {
      const require = requireFor(file, this.#requireAccessOf(file));
      Object.assign(module, { require, paths: require.resolve.paths('-') });
      code.run.call(module.exports, module.exports, require, module, file, path.dirname(file), dynamicImport);
    });
  }

  async #importDynamically(given: unknown, options: unknown, parent: string): Promise<Namespace> {
    const specifier = `${given}`;
    const type = (options as ImportCallOptions | undefined)?.with?.['type'];
    // Nothing may run before the code that asked has ended.
    await Promise.resolve();
    const target = this.#builder.follow(specifier, parent, type);
    const { namespace } = await afterRaces(() =>
      this.#import(this.#builder.moduleAt(target, parent, specifier)),
    );
    return namespace;
  }

  /** For each `require` that `file` holds, which `createRequire` may have given another parent. */
  #requireAccessOf(file: string): RequireAccess {
    const access: RequireAccess = {
      resolve: (specifier, parent) => this.#resolver.resolve(specifier, parent, 'require'),
      require: (specifier, parent) => {
        const target = access.resolve(specifier, parent);
        this.#own.noteImport(file, target);
        if (isNodeModule(target) && this.#own.owns(file)) return nodeModuleFor(access);
        // In TypeScript this was most likely an `import`, which must not run a style sheet as JavaScript.
        if (isTypeScript(file) && path.isAbsolute(target) && isAsset(target) && !hasRequireHook(target))
          throw assetError(target, file, specifier);
        return this.#require(target, parent);
      },
      forget: (target) => {
        const registry = this.#own.registryOf(target);
        if (registry.get(target) instanceof CommonJsModule) registry.delete(target);
      },
    };
    return access;
  }
}

function refuseTopLevelAwait(root: EsModule): void {
  for (const each of unfinishedFrom(root)) {
    if (!(each instanceof EsModule) || !each.record.hasTopLevelAwait || each.isFinished || each.failure)
      continue;
    const message = `${each.file} uses top-level await, so ${each === root ? 'it' : root.file} cannot be required. Import it instead.`;
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
  }
}
