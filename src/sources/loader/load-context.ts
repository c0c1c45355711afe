import { createRequire } from 'node:module';
import path from 'node:path';
import { EsModule, type Namespace } from './es-module.js';
import {
  afterRaces,
  racedFileOf,
  hostCanRequire,
  hostHasRunner,
  hostImport,
  isBeyondHost,
  isTypeScript,
  type Importer,
} from './host-loader.js';
import { instantiate, type Script } from './instantiate.js';
import { readExactSource } from './read-source.js';
import type { Resolver } from './resolver.js';

/** A module that this context evaluates itself. */
interface Evaluation {
  readonly file: string;
  readonly unit: EsModule | Script;
  /** Settles when an ES module that was imported has run. */
  done?: Promise<void>;
  /** The import that it is waiting for. */
  awaits?: Evaluation;
  /** Whether a `require` is loading its imports. */
  isRequired?: boolean;
}

/** As in Node, a file is evaluated once in a process, however many hosts import it. */
const everyEvaluation = new Map<string, Evaluation>();

/** Evaluates the files that the host's loader cannot, and hands every other import back to the host. */
export class LoadContext {
  readonly #resolver: Resolver;
  readonly #importer: Importer | undefined;
  readonly #evaluations = everyEvaluation;

  constructor(resolver: Resolver, importer: Importer | undefined) {
    this.#resolver = resolver;
    this.#importer = importer;
  }

  /** The exports of a file that the host has already failed to load. */
  async evaluate(file: string): Promise<Namespace> {
    return namespaceOf(await afterRaces(() => this.#evaluate(file)));
  }

  async #import(target: string, importer?: Evaluation): Promise<EsModule | Namespace> {
    if (!path.isAbsolute(target)) return import(/* @vite-ignore */ target);
    if (target.endsWith('.json')) return asImported(this.#require(target), target);
    if (!this.#evaluations.has(target)) {
      try {
        return (await hostImport(target, this.#importer)) as Namespace;
      } catch (error) {
        if (!isBeyondHost(error, target)) throw error;
      }
    }
    return this.#evaluate(target, importer);
  }

  async #evaluate(file: string, importer?: Evaluation): Promise<EsModule | Namespace> {
    const known = this.#evaluations.get(file);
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
        const target = this.#resolver.resolve(specifier, file, 'import');
        const from = await this.#import(target, evaluation);
        // TypeScript may import a name that is only a type, and a module in a cycle has not exported all yet.
        const isInCycle = from instanceof EsModule && this.#evaluations.get(target)?.awaits !== undefined;
        if (!isTypeScript(file) && !isInCycle) unit.checkImports(index, namespaceOf(from), file);
        unit.link(index, from);
      }
      await unit.execute();
    } catch (error) {
      this.#evaluations.delete(file);
      throw error;
    }
  }

  #require(target: string): unknown {
    if (!path.isAbsolute(target)) return createRequire(process.execPath)(target);
    if (!this.#evaluations.has(target) && hostCanRequire(target)) {
      try {
        return createRequire(target)(target);
      } catch (error) {
        // Evaluating a module that Node is still loading would make a second copy of it.
        if (racedFileOf(error) || !isBeyondHost(error, target)) throw error;
      }
    }
    const known = this.#evaluations.get(target);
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
      const target = this.#resolver.resolve(specifier, file, 'import');
      const exports = Object(this.#require(target)) as Namespace;
      const own = this.#evaluations.get(target)?.unit;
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
    const resolve = (specifier: string, how: 'import' | 'require'): string =>
      this.#resolver.resolve(specifier, file, how);
    const unit = instantiate(file, readExactSource(file), this.#resolver.projects, {
      resolve,
      needsImport: hostHasRunner(this.#importer),
      import: async (specifier) => namespaceOf(await this.#import(resolve(String(specifier), 'import'))),
      require: (specifier) => this.#require(resolve(specifier, 'require')),
    });
    const evaluation = { file, unit };
    this.#evaluations.set(file, evaluation);
    return evaluation;
  }

  /** A module that failed is forgotten, so that it gets a new try once it is mended. */
  #guard({ file }: Evaluation, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.#evaluations.delete(file);
      throw error;
    }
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
