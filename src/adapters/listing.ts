import { isContract, type Class, type Token } from '../../decorators/contract.js';
import type { Offer } from '../container/adapter.js';
import { visibleIn, type Registry } from './registry.js';

/** What the host had under a token when offers were last written there. */
interface Origin<R> {
  readonly hosts: readonly R[];
  /** Those whose place an offer has taken. */
  readonly hidden: ReadonlySet<R>;
  /** A parent's, repeated in the child because any registration there hides all of the parent's. */
  readonly borrowed: ReadonlySet<R>;
}

interface Mark<R> {
  readonly publisher: object;
  readonly offer: Offer;
  readonly replaces: readonly R[];
  origin?: Origin<R>;
}

/** By the function that the peer calls, which outlives the copying of registrations in a snapshot. */
const marks = new WeakMap<object, Mark<unknown>>();

/** The adapter for which the peer is building a class. */
let served: object | undefined;

export function servedNow(): object | undefined {
  return served;
}

export function serve<T>(publisher: object, work: () => T): T {
  const before = served;
  served = publisher;
  try {
    return work();
  } finally {
    served = before;
  }
}

/** Tells the host's registrations under a token from the offers of any container, and writes both. */
export class Listing<R extends object> {
  readonly #registry: Registry<R>;

  constructor(registry: Registry<R>) {
    this.#registry = registry;
  }

  isOffer(registration: R): boolean {
    return this.#markOf(registration) !== undefined;
  }

  /** The host's own registrations, in its order. */
  hostsOf(token: Token): readonly R[] {
    return this.#hostsIn(visibleIn(this.#registry, token));
  }

  /** The host's own registrations whose place no offer of `publisher` has taken. */
  besideOffers(token: Token, publisher: object): readonly R[] {
    const list = visibleIn(this.#registry, token);
    const replaced = new Set(this.#offersIn(list, publisher).flatMap((each) => this.#markOf(each)!.replaces));
    return this.#hostsIn(list).filter((each) => !replaced.has(each));
  }

  /** Of one token's registrations, those that should answer a request for one instance. */
  chosenIn(list: readonly R[]): readonly R[] {
    const current = this.#offersIn(list, served);
    const last = list.findLast((each) => this.isOffer(each));
    const offers = current.length > 0 ? current : this.#offersIn(list, last && this.#markOf(last)!.publisher);
    const preferred = offers.filter((each) => this.#markOf(each)!.offer.preferred);
    if (preferred.length > 0) return preferred;

    const standIn = (host: R): R | undefined =>
      [...offers, ...list].find((each) => each === host || this.#markOf(each)?.replaces.includes(host));
    const hosts = this.#hostsIn(list).flatMap((each) => standIn(each) ?? []);
    return hosts.length > 0 ? hosts : offers;
  }

  /** Puts `offers` in place of the publisher's earlier ones. With none left, the token is as the host had it. */
  write(token: Token, publisher: object, offers: readonly Offer[]): void {
    const registry = this.#registry;
    const own = registry.own(token);
    const hosts = this.hostsOf(token);
    const borrowed = own.length > 0 ? (this.#originOf(own)?.borrowed ?? new Set<R>()) : new Set(hosts);
    const others = own.filter((each) => (this.#markOf(each)?.publisher ?? publisher) !== publisher);
    const offered = [...others, ...offers.map((offer) => this.#create(token, publisher, offer, hosts))];

    const hidden = new Set(offered.flatMap((each) => this.#markOf(each)!.replaces));
    const origin = { hosts, hidden, borrowed };
    for (const each of offered) this.#markOf(each)!.origin = origin;
    const absent = offered.length > 0 ? hidden : borrowed;
    registry.write(token, [...hosts.filter((each) => !absent.has(each)), ...offered]);
  }

  /** The class of a registration's instances, as far as that can be told without resolving it. */
  classOf(registration: R, seen: readonly R[] = []): Class | undefined {
    const { type, target, instance } = this.#registry.factsOf(registration);
    if (type) return type;
    if (typeof instance === 'object' && instance) {
      const made: unknown = Object.getPrototypeOf(instance)?.constructor;
      return typeof made === 'function' ? (made as Class) : undefined;
    }
    if (target === undefined || seen.includes(registration)) return undefined;
    const next = this.hostsOf(target).at(-1);
    if (next) return this.classOf(next, [...seen, registration]);
    return typeof target === 'function' ? target : undefined;
  }

  #create(token: Token, publisher: object, offer: Offer, hosts: readonly R[]): R {
    const registry = this.#registry;
    const isTwin = (host: R): boolean => offer.type !== undefined && this.classOf(host) === offer.type;
    const replaces = hosts.filter(
      (each) => !registry.factsOf(each).isConditional && (offer.preferred || isTwin(each)),
    );
    const get = (): unknown => offer.get();
    marks.set(get, { publisher, offer, replaces });
    const isChosen = (): boolean =>
      this.chosenIn(registry.own(token)).some((each) => registry.factoryOf(each) === get);
    return registry.create(token, get, isChosen);
  }

  #hostsIn(list: readonly R[]): readonly R[] {
    // Autobinding binds a contract to itself when it is asked for and has no plugs.
    const present = list.filter(
      (each) => !this.isOffer(each) && !isContract(this.#registry.factsOf(each).type),
    );
    const origin = this.#originOf(list);
    if (!origin) return present;
    const kept = origin.hosts.filter((each) => origin.hidden.has(each) || present.includes(each));
    return [...new Set([...kept, ...present])];
  }

  #offersIn(list: readonly R[], publisher: object | undefined): readonly R[] {
    return publisher ? list.filter((each) => this.#markOf(each)?.publisher === publisher) : [];
  }

  #originOf(list: readonly R[]): Origin<R> | undefined {
    const offer = list.findLast((each) => this.isOffer(each));
    return offer && this.#markOf(offer)!.origin;
  }

  #markOf(registration: R): Mark<R> | undefined {
    const factory = this.#registry.factoryOf(registration);
    return factory && (marks.get(factory) as Mark<R> | undefined);
  }
}
