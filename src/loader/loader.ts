import type { Compiler, CompilerSetup } from './compile/compiler.js';
import { HostLoader, type Importer } from './host-loader.js';
import type { LoadContext } from './load-context.js';
import { OwnModules } from './own-modules.js';
import { readSource } from '../files/read-source.js';
import { Resolver, type Lookup } from './resolver.js';

export interface LoaderOptions extends CompilerSetup {
  readonly importer?: Importer;
  readonly lookup?: Lookup;
}

/**
 * Imports plug files. The host's own loader is asked first, so that a class that the host imports is the
 * class that is found. What it cannot load goes to a load context, and so do the files that must be
 * replaceable. Node's loaders stay untouched.
 */
export class Loader {
  readonly own: OwnModules = new OwnModules();
  readonly resolver: Resolver;
  readonly options: LoaderOptions;
  readonly #host: HostLoader;
  #evaluator: Promise<{ context: LoadContext; compiler: Compiler }> | undefined;

  constructor(options: LoaderOptions = {}) {
    this.options = options;
    this.resolver = new Resolver(options.lookup, (file) => this.own.texts.has(file));
    this.#host = new HostLoader(this.resolver, options.importer);
  }

  async import(file: string): Promise<unknown> {
    const fromHost = this.own.evaluates(file) ? undefined : await this.#host.import(file);
    if (fromHost) return fromHost;
    const { context, compiler } = await (this.#evaluator ??= this.#openEvaluator());
    const request = { text: this.own.texts.get(file), prefersModule: this.#host.hasRunner };
    const preparing = compiler.prepare(file, request, this.resolver.projects);
    if (preparing) await preparing;
    return context.evaluate(file);
  }

  /** Empty for a file that has gone since it was imported. */
  textOf(file: string): string {
    try {
      return this.own.texts.get(file) ?? readSource(file);
    } catch {
      return '';
    }
  }

  async #openEvaluator(): Promise<{ context: LoadContext; compiler: Compiler }> {
    const [{ LoadContext }, { Compiler }] = await Promise.all([
      import('./load-context.js'),
      import('./compile/compiler.js'),
    ]);
    const compiler = new Compiler(this.options);
    const context = new LoadContext(this.resolver, this.#host, this.own, (file, text) =>
      compiler.codeOf(file, { text, prefersModule: this.#host.hasRunner }, this.resolver),
    );
    return { context, compiler };
  }
}
