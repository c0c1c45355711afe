import type { Compiler } from './compiler.js';
import { HostLoader, type Importer } from './host-loader.js';
import type { LoadContext } from './load-context.js';
import { OwnModules } from './own-modules.js';
import { readSource } from '../files/read-source.js';
import { Resolver, type Lookup } from './resolver.js';

export interface LoaderOptions {
  readonly importer?: Importer;
  readonly lookup?: Lookup;
  /** The default is swc, in this thread. A domain may not load a native addon, so it has its host compile. */
  readonly compile?: Compiler;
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
  #context: Promise<LoadContext> | undefined;

  constructor(options: LoaderOptions = {}) {
    this.options = options;
    this.resolver = new Resolver(options.lookup, (file) => this.own.texts.has(file));
    this.#host = new HostLoader(this.resolver, options.importer);
  }

  async import(file: string): Promise<unknown> {
    const fromHost = this.own.evaluates(file) ? undefined : await this.#host.import(file);
    return fromHost ?? (await (this.#context ??= this.#openContext())).evaluate(file);
  }

  /** Empty for a file that has gone since it was imported. */
  textOf(file: string): string {
    try {
      return this.own.texts.get(file) ?? readSource(file);
    } catch {
      return '';
    }
  }

  async #openContext(): Promise<LoadContext> {
    const [{ LoadContext }, { codeOf }] = await Promise.all([
      import('./load-context.js'),
      import('./instantiate.js'),
    ]);
    return new LoadContext(this.resolver, this.#host, this.own, (file, text) =>
      codeOf(
        file,
        { text, prefersModule: this.#host.hasRunner },
        this.resolver.projects,
        this.options.compile,
      ),
    );
  }
}
