import { createRequire } from 'node:module';
import path from 'node:path';
import { isTypeScript } from '../files/paths.js';
import { compileWithSwc, type Compiler } from './compiler.js';
import { EsModule, type Namespace } from './es-module.js';
import {
  afterRaces,
  racedFileOf,
  hostCanRequire,
  hostHasRunner,
  hostImport,
  isBeyondHost,
  type Importer,
} from './host-loader.js';
import { instantiate } from './instantiate.js';
import type { Evaluation, OwnModules } from './own-modules.js';
import { readExactSource } from '../files/read-source.js';
import type { Resolver } from './resolver.js';

/** As in Node, a file that no host owns is evaluated once in a process, however many hosts import it. */
const everyEvaluation = new Map<string, Evaluation>();

/** Evaluates a host's own modules and the files that its loader cannot load, and hands every other import back to the host. */
export class LoadContext {
  readonly #resolver: Resolver;
  readonly #importer: Importer | undefined;
  readonly #own: OwnModules;
  readonly #compile: Compiler;

  constructor(
    resolver: Resolver,
    importer: Importer | undefined,
    own: OwnModules,
    compile: Compiler = compileWithSwc,
  ) {
    this.#compile = compile;
    this.#own = own;
    this.#resolver = resolver;
    this.#importer = importer;
  }

  /** The exports of a file that is the host's own, or that its loader has failed on. */
  async evaluate(file: string): Promise<Namespace> {
    return namespaceOf(await afterRaces(() => this.#evaluate(file)));
  }

  async #import(target: string, importer?: Evaluation): Promise<EsModule | Namespace> {
    if (!path.isAbsolute(target)) return import(/* @vite-ignore */ target);
    if (target.endsWith('.json')) return asImported(this.#require(target), target);
    if (!this.#isOurs(target)) {
      try {
        return (await hostImport(target, this.#importer)) as Namespace;
      } catch (error) {
        if (!isBeyondHost(error, target)) throw error;
      }
    }
    return this.#evaluate(target, importer);
  }

  async #evaluate(file: string, importer?: Evaluation): Promise<EsModule | Namespace> {
    const known = this.#registryOf(file).get(file);
    const evaluation = known ?? this.#begin(file);
    const { unit } = evaluation;
    if (!(unit instanceof EsModule)) {
      if (!known) this.#guard(evaluation, () => unit.execute());
      return asImported(unit.module.exports, file);
    }

    // In a cycle, the importer goes on with exports that are filled in later.
    if (importer && waitsFor(evaluation, importer)) return unit;
    if (importer) importer.awaits = evaluation;
    if (!known) evaluation.done = Promise.resolve().then(() => this.#run(evaluation, unit));
    await evaluation.done;
    if (importer) importer.awaits = undefined;
    return unit;
  }

  async #run(evaluation: Evaluation, unit: EsModule): Promise<void> {
    const { file } = evaluation;
    try {
      for (const [index, specifier] of unit.specifiers.entries()) {
        const target = this.#follow(specifier, file, 'import');
        const from = await this.#import(target, evaluation);
        // TypeScript may import a name that is only a type, and a module in a cycle has not exported all yet.
        const isInCycle =
          from instanceof EsModule && this.#registryOf(target).get(target)?.awaits !== undefined;
        if (!isTypeScript(file) && !isInCycle) unit.checkImports(index, namespaceOf(from), file);
        unit.link(index, from);
      }
      await unit.execute();
    } catch (error) {
      this.#discard(evaluation);
      throw error;
    }
  }

  #require(target: string): unknown {
    if (!path.isAbsolute(target)) return createRequire(process.execPath)(target);
    if (!this.#isOurs(target) && hostCanRequire(target)) {
      try {
        return createRequire(target)(target);
      } catch (error) {
        // Evaluating a module that Node is still loading would make a second copy of it.
        if (racedFileOf(error) || !isBeyondHost(error, target)) throw error;
      }
    }
    const known = this.#registryOf(target).get(target);
    const evaluation = known ?? this.#begin(target);
    const { unit } = evaluation;
    if (!(unit instanceof EsModule)) {
      if (!known) this.#guard(evaluation, () => unit.execute());
      return unit.module.exports;
    }

    // Plugs are imported side by side, so an import may have begun this module and not yet run it.
    if (!evaluation.isRequired) {
      evaluation.isRequired = true;
      try {
        if (known) this.#runNow(target, unit);
        else this.#guard(evaluation, () => this.#runNow(target, unit));
      } finally {
        evaluation.isRequired = false;
      }
    }
    return asRequired(unit.namespace);
  }

  #runNow(file: string, unit: EsModule): void {
    for (const [index, specifier] of unit.hasStarted ? [] : unit.specifiers.entries()) {
      const target = this.#follow(specifier, file, 'import');
      const exports = Object(this.#require(target)) as Namespace;
      const own = this.#registryOf(target).get(target)?.unit;
      const isNamespace = Reflect.get(exports, Symbol.toStringTag) === 'Module';
      unit.link(index, own instanceof EsModule ? own : isNamespace ? exports : asImported(exports, target));
    }
    const running = unit.execute();
    if (!running) return;
    running.catch(() => {});
    const message = `${file} uses top-level await, so it cannot be required. Import it instead.`;
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
  }

  #begin(file: string): Evaluation {
    const unit = instantiate(
      file,
      this.#own.owns(file) ? this.#own.read(file) : readExactSource(file),
      this.#resolver.projects,
      this.#compile,
      {
        resolve: (specifier, how) => this.#resolver.resolve(specifier, file, how),
        needsImport: hostHasRunner(this.#importer),
        import: async (specifier) =>
          namespaceOf(await this.#import(this.#follow(String(specifier), file, 'import'))),
        require: (specifier) => this.#require(this.#follow(specifier, file, 'require')),
      },
    );
    const evaluation = { file, unit };
    this.#registryOf(file).set(file, evaluation);
    return evaluation;
  }

  #follow(specifier: string, file: string, how: 'import' | 'require'): string {
    const target = this.#resolver.resolve(specifier, file, how);
    this.#own.noteImport(file, target);
    return target;
  }

  #isOurs(file: string): boolean {
    return this.#own.owns(file) || everyEvaluation.has(file);
  }

  #registryOf(file: string): Map<string, Evaluation> {
    return this.#own.owns(file) ? this.#own.evaluations : everyEvaluation;
  }

  #guard(evaluation: Evaluation, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#discard(evaluation);
      throw error;
    }
  }

  /** A module that failed is forgotten, so that it gets a new try once it is fixed. A later version stays. */
  #discard(evaluation: Evaluation): void {
    const registry = this.#registryOf(evaluation.file);
    if (registry.get(evaluation.file) === evaluation) registry.delete(evaluation.file);
  }
}

function namespaceOf(module: EsModule | Namespace): Namespace {
  return module instanceof EsModule ? module.namespace : module;
}

/** As in Node, the default export is `module.exports`, unless only our compiler made the file CommonJS. */
function asImported(exports: unknown, file: string): Namespace {
  const named = Object(exports) as Namespace;
  return named['__esModule'] && /\.(tsx?|jsx)$/.test(file) ? named : { ...named, default: exports };
}

/** Compiled CommonJS looks for `__esModule` before it takes `default` for the default export. */
function asRequired(namespace: Namespace): Namespace {
  return Object.hasOwn(namespace, '__esModule')
    ? namespace
    : Object.defineProperty(namespace, '__esModule', { value: true });
}

function waitsFor(start: Evaluation, end: Evaluation): boolean {
  for (let each: Evaluation | undefined = start; each; each = each.awaits) if (each === end) return true;
  return false;
}
