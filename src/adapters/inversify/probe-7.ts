import type { Token } from '../../../decorators/contract.js';
import { Pending } from '../../container/pending.js';
import { planOnly } from './classes.js';
import { childOf, type Ask, type Container } from './internals-7.js';

/**
 * Two things that inversify 7 and 8 have no method for. Each works through a binding that asks for the token, in
 * a child container, so that the host's container and its cached plans stay as they are.
 */
export class Probe {
  readonly #child: Container;
  /** The binding for each token and way of asking. Its plan is cached with it. */
  readonly #bound = new Map<Token, Map<unknown, symbol>>();
  #receive: ((value: unknown) => void) | undefined;

  constructor(container: Container) {
    this.#child = childOf(container);
  }

  /**
   * The value if the resolve is synchronous, and else a `Pending`. With `getAsync` alone, every plug would be
   * "still starting" for a factory that gets it during start-up. With `get`, the promise would be lost.
   */
  resolve(ask: Ask): unknown {
    const outer = this.#receive;
    const received: unknown[] = [];
    this.#receive = (value): void => void received.push(value);
    try {
      const promise = this.#child.getAsync(this.#tokenFor(ask));
      return received.length > 0 ? received[0] : Pending.of(promise);
    } finally {
      this.#receive = outer;
    }
  }

  /** inversify plans the whole graph, and then resolves arguments in order, so the first one can stop it. */
  plan(ask: Ask): void {
    const [first, root] = [Symbol('stop'), Symbol('plugwell')];
    planOnly((stop) => {
      this.#child.bind(first).toDynamicValue(stop).inTransientScope();
      this.#child
        .bind(root)
        .toResolvedValue(stop, [{ serviceIdentifier: first }, ask])
        .inTransientScope();
      this.#child.get(root);
    });
  }

  #tokenFor(ask: Ask): symbol {
    const ways = this.#bound.get(ask.serviceIdentifier) ?? new Map<unknown, symbol>();
    const way = ask.tags?.[0]?.value ?? ask.isMultiple;
    if (!ways.has(way)) {
      const token = Symbol('plugwell');
      this.#child
        .bind(token)
        .toResolvedValue((value) => (this.#receive?.(value), value), [ask])
        .inTransientScope();
      this.#bound.set(ask.serviceIdentifier, ways.set(way, token));
    }
    return ways.get(way)!;
  }
}
