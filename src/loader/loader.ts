import type { Compiler } from './compiler.js';
import { hostImport, isBeyondHost, type Importer } from './host-loader.js';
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
  #context: Promise<LoadContext> | undefined;

  constructor(options: LoaderOptions = {}) {
    this.options = options;
    this.resolver = new Resolver(options.lookup, (file) => this.own.texts.has(file));
  }

  async import(file: string): Promise<unknown> {
    const { importer, compile } = this.options;
    try {
      if (!this.own.owns(file)) return await hostImport(file, importer);
    } catch (error) {
      if (!isBeyondHost(error, file)) throw error;
    }
    this.#context ??= import('./load-context.js').then(
      ({ LoadContext }) => new LoadContext(this.resolver, importer, this.own, compile),
    );
    return (await this.#context).evaluate(file);
  }

  /** Empty for a file that has gone since it was imported. */
  textOf(file: string): string {
    try {
      return this.own.texts.get(file) ?? readSource(file);
    } catch {
      return '';
    }
  }
}
