const stateKey = Symbol('plugwell.peerState');

/** What a peer is doing right now. Every adapter of that peer shares it, however the adapter was created. */
export class PeerState {
  /** The adapter for which the peer is building a class. */
  builder: object | undefined;
  #openResolves: number = 0;
  readonly #deferred: (() => void)[] = [];

  /** Kept on an object of the peer, because that is all that separately created adapters have in common. */
  static of(holder: object): PeerState {
    if (!(stateKey in holder)) Object.defineProperty(holder, stateKey, { value: new PeerState() });
    return (holder as { [stateKey]: PeerState })[stateKey];
  }

  buildFor<T>(adapter: object, work: () => T): T {
    const outer = this.builder;
    this.builder = adapter;
    try {
      return work();
    } finally {
      this.builder = outer;
    }
  }

  duringResolve<T>(work: () => T): T {
    this.#openResolves++;
    try {
      return work();
    } finally {
      if (--this.#openResolves === 0) for (const write of this.#deferred.splice(0)) this.afterResolves(write);
    }
  }

  /** A resolve may swap a token's registrations and restore them at its end, which would undo an earlier write. */
  afterResolves(write: () => void): void {
    if (this.#openResolves > 0) this.#deferred.push(write);
    else write();
  }
}
