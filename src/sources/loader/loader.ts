import { hostImport, isBeyondHost, type Importer } from './host-loader.js';
import type { LoadContext } from './load-context.js';
import { Resolver } from './resolver.js';

/**
 * Imports plug files. The host's own loader is asked first, so that a class that the host imports is the
 * class that is found. What it cannot load goes to a load context, and Node's loaders stay untouched.
 */
export class Loader {
  readonly resolver: Resolver = new Resolver();
  readonly #importer: Importer | undefined;
  #context: Promise<LoadContext> | undefined;

  constructor(importer: Importer | undefined) {
    this.#importer = importer;
  }

  async import(file: string): Promise<unknown> {
    try {
      return await hostImport(file, this.#importer);
    } catch (error) {
      if (!isBeyondHost(error, file)) throw error;
      this.#context ??= import('./load-context.js').then(
        ({ LoadContext }) => new LoadContext(this.resolver, this.#importer),
      );
      return (await this.#context).evaluate(file);
    }
  }
}
