import type { Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, quote } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import type { Binding, Bindings } from '../container/interfaces.js';
import type { Adapter } from './adapter.js';

/**
 * Reports the classes that the peer would refuse to build. Start-up builds the singletons, so this is for the
 * other lifetimes, whose first request may come much later.
 */
export class Refusals {
  readonly #adapter: Adapter;
  #reported: readonly Diagnostic[] = [];

  constructor(adapter: Adapter) {
    this.#adapter = adapter;
  }

  /** Call it while the peer holds the table's plugs. It withdraws what no longer holds, and repeats nothing. */
  report({ bindings, options: { reporter } }: Bindings): void {
    const earlier = new Map(this.#reported.map((each) => [each.message, each]));
    const now = bindings
      .flatMap((each) => this.#refusalOf(each) ?? [])
      .map((each) => earlier.get(each.message) ?? each);
    this.#reported = now;
    if (earlier.size > 0)
      reporter.withdraw((each) => earlier.get(each.message) === each && !now.includes(each));
    for (const each of now) if (!earlier.has(each.message)) reporter.report(each);
  }

  #refusalOf({ entry, factory, lifetime }: Binding): Diagnostic | undefined {
    if (lifetime === 'singleton' || factory?.maker !== 'external') return undefined;
    const cause = this.#adapter.refusalOf(factory.type!);
    if (cause === undefined) return undefined;
    return diagnose(entry, {
      code: 'CONSTRUCT_FAILED',
      problem: `${quote(entry.displayName)} will fail when it is asked for, as the host's container cannot build it: ${messageOf(cause)}`,
      cure: 'Fix its decorators, or register what it needs before discover().',
      cause,
    });
  }
}
