import { isContract, type Class, type Token } from '../../decorators/contract.js';
import type { Caller, Offer } from './adapter.js';
import { visibleIn, type Registry } from './registry.js';

/** The host's registrations of a token, as they were when offers were last written to it. */
interface HostRegistrations<R> {
  readonly hosts: readonly R[];
  /** Those that an offer replaces. */
  readonly replaced: ReadonlySet<R>;
  /** Those copied from a parent, because any registration in a child hides all of the parent's. */
  readonly inherited: ReadonlySet<R>;
}

interface OfferRecord<R> {
  readonly publisher: object;
  readonly offer: Offer;
  readonly replaces: readonly R[];
  original?: HostRegistrations<R>;
}

/** The record is kept on the registration's factory, because a peer's snapshot copies the registration itself. */
const recordKey = Symbol('plugwell.offer');

/** Reads and writes a peer's registrations, and tells the host's own from the offers of plugwell containers. */
export class OfferTable<R extends object> {
  readonly #registry: Registry<R>;

  constructor(registry: Registry<R>) {
    this.#registry = registry;
  }

  isOffer(registration: R): boolean {
    return this.#recordOf(registration) !== undefined;
  }

  /** The host's own registrations, in its order. */
  hostRegistrations(token: Token): readonly R[] {
    return this.#hostRegistrationsIn(visibleIn(this.#registry, token));
  }

  /** The host's own registrations, without those that an offer of `publisher` replaces. */
  notReplacedBy(token: Token, publisher: object): readonly R[] {
    const list = visibleIn(this.#registry, token);
    const replaced = new Set(
      this.#offersIn(list, publisher).flatMap((each) => this.#recordOf(each)!.replaces),
    );
    return this.#hostRegistrationsIn(list).filter((each) => !replaced.has(each));
  }

  /** Which of a token's registrations answer a request for one instance. The offers of `builder` come first. */
  chosenIn(list: readonly R[], builder: object | undefined = this.#registry.state.builder): readonly R[] {
    const current = this.#offersIn(list, builder);
    const last = list.findLast((each) => this.isOffer(each));
    const offers =
      current.length > 0 ? current : this.#offersIn(list, last && this.#recordOf(last)!.publisher);
    const preferred = offers.filter((each) => this.#recordOf(each)!.offer.preferred);
    if (preferred.length > 0) return preferred;

    const answerFor = (host: R): R | undefined =>
      [...offers, ...list].find((each) => each === host || this.#recordOf(each)?.replaces.includes(host));
    const hosts = this.#hostRegistrationsIn(list)
      .filter((each) => !this.#registry.describe(each).isConditional)
      .flatMap((each) => answerFor(each) ?? []);
    return hosts.length > 0 ? hosts : offers.filter((each) => !this.#recordOf(each)!.offer.yields);
  }

  /** Replaces the publisher's earlier offers. When no offer is left, the host's registrations are restored. */
  write(token: Token, publisher: object, offers: readonly Offer[]): void {
    const registry = this.#registry;
    const own = registry.own(token);
    const hosts = this.hostRegistrations(token);
    const inherited = own.length > 0 ? (this.#originalOf(own)?.inherited ?? new Set<R>()) : new Set(hosts);
    const others = own.filter((each) => (this.#recordOf(each)?.publisher ?? publisher) !== publisher);
    const unlisted = offers.filter((offer) => !this.#isKeptUnderCondition(offer, hosts));
    const published = [...others, ...unlisted.map((offer) => this.#create(token, publisher, offer, hosts))];

    const replaced = new Set(published.flatMap((each) => this.#recordOf(each)!.replaces));
    const original = { hosts, replaced, inherited };
    for (const each of published) this.#recordOf(each)!.original = original;
    const absent = published.length > 0 ? replaced : inherited;
    registry.write(token, [...hosts.filter((each) => !absent.has(each)), ...published]);
  }

  /** The class of a registration's instances, if it is known without resolving the registration. */
  classOf(registration: R, seen: readonly R[] = []): Class | undefined {
    const { type, target, instance } = this.#registry.describe(registration);
    if (type) return type;
    if (typeof instance === 'object' && instance) {
      const constructor: unknown = Object.getPrototypeOf(instance)?.constructor;
      return typeof constructor === 'function' ? (constructor as Class) : undefined;
    }
    if (target === undefined || seen.includes(registration)) return undefined;
    const next = this.hostRegistrations(target).at(-1);
    if (next) return this.classOf(next, [...seen, registration]);
    return typeof target === 'function' ? target : undefined;
  }

  /** A class that the host bound only by a name or a tag is not listed a second time without it. */
  #isKeptUnderCondition({ type }: Offer, hosts: readonly R[]): boolean {
    const same = type ? hosts.filter((each) => this.classOf(each) === type) : [];
    return same.length > 0 && same.every((each) => this.#registry.describe(each).isConditional);
  }

  #create(token: Token, publisher: object, offer: Offer, hosts: readonly R[]): R {
    const registry = this.#registry;
    const hasSameClass = (host: R): boolean => offer.type !== undefined && this.classOf(host) === offer.type;
    const replaces = hosts.filter(
      (each) => !registry.describe(each).isConditional && (offer.preferred || hasSameClass(each)),
    );
    const get = (caller: Caller): unknown => offer.get(caller);
    get[recordKey] = { publisher, offer, replaces } satisfies OfferRecord<R>;
    const isChosen = (builder?: object): boolean =>
      this.chosenIn(registry.own(token), builder).some((each) => registry.factoryOf(each) === get);
    return registry.create(token, get, isChosen);
  }

  #hostRegistrationsIn(list: readonly R[]): readonly R[] {
    // Autobinding binds a contract to itself when it is asked for and has no plugs.
    const present = list.filter(
      (each) => !this.isOffer(each) && !isContract(this.#registry.describe(each).type),
    );
    const original = this.#originalOf(list);
    if (!original) return present;
    const kept = original.hosts.filter((each) => original.replaced.has(each) || present.includes(each));
    return [...new Set([...kept, ...present])];
  }

  #offersIn(list: readonly R[], publisher: object | undefined): readonly R[] {
    return publisher ? list.filter((each) => this.#recordOf(each)?.publisher === publisher) : [];
  }

  #originalOf(list: readonly R[]): HostRegistrations<R> | undefined {
    const offer = list.findLast((each) => this.isOffer(each));
    return offer && this.#recordOf(offer)!.original;
  }

  #recordOf(registration: R): OfferRecord<R> | undefined {
    const factory: { [recordKey]?: OfferRecord<R> } | undefined = this.#registry.factoryOf(registration);
    return factory?.[recordKey];
  }
}
