import { hostImport, isBeyondHost, type Importer } from './host-loader.js';
import type { LoadContext } from './load-context.js';
import { OwnModules } from './own-modules.js';
import { readSource } from '../files/read-source.js';
import { Resolver, type Lookup } from './resolver.js';

/**
 * Imports plug files. The host's own loader is asked first, so that a class that the host imports is the
 * class that is found. What it cannot load goes to a load context, and so do the files that must be
 * replaceable. Node's loaders stay untouched.
 */
export class Loader {
  readonly own: OwnModules = new OwnModules();
  readonly resolver: Resolver;
  readonly #importer: Importer | undefined;
  #context: Promise<LoadContext> | undefined;

  constructor(importer: Importer | undefined, lookup?: Lookup) {
    this.#importer = importer;
    this.resolver = new Resolver(lookup, (file) => this.own.texts.has(file));
  }

  async import(file: string): Promise<unknown> {
    try {
      if (!this.own.owns(file)) return await hostImport(file, this.#importer);
    } catch (error) {
      if (!isBeyondHost(error, file)) throw error;
    }
    this.#context ??= import('./load-context.js').then(
      ({ LoadContext }) => new LoadContext(this.resolver, this.#importer, this.own),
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
