import { quote } from '../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { CallSite, Invoke } from './rpc/messages.js';
import { remoteOf } from './proxy-class.js';
import type { ExposedInstance } from './protocol.js';
import type { Session } from './session.js';

/** Gives the current session, or throws the reason why the plug with this id cannot be called. */
export type SessionFor = (id: string) => Session | Promise<Session>;

/** The guest keeps a transient alive until the host's handle to it is garbage-collected. */
const transients = new FinalizationRegistry<{ session: Session; target: number }>(({ session, target }) =>
  session.release(target),
);

/** The host's reference to one instance in a domain. After a restart it resolves the plug again by its id. */
export class Handle {
  readonly entry: Entry;
  readonly instance: ExposedInstance;
  /** The proxy that `resolve` returns. */
  readonly remote: object;
  readonly #token: TokenRef;
  readonly #sessionFor: SessionFor;
  readonly #sites = new Map<string, CallSite>();
  #session: Session;
  #target: number | Promise<number>;

  constructor(
    entry: Entry,
    token: TokenRef,
    session: Session,
    instance: ExposedInstance,
    sessionFor: SessionFor,
  ) {
    this.entry = entry;
    this.instance = instance;
    this.#token = token;
    this.#sessionFor = sessionFor;
    this.#session = session;
    this.#target = this.#track(session, instance);
    this.remote = remoteOf(this);
  }

  readonly forward: Invoke = (member, args) => {
    try {
      const session = this.#sessionFor(this.entry.id);
      if (session === this.#session && typeof this.#target === 'number')
        return session.call(this.#target, member, args, this.#siteOf(member));
      return this.#forwardAfterRestart(session, member, args);
    } catch (error) {
      return Promise.reject(error);
    }
  };

  async #forwardAfterRestart(
    starting: Session | Promise<Session>,
    member: string,
    args: unknown[] | undefined,
  ): Promise<unknown> {
    const session = await starting;
    const site = this.#siteOf(member);
    if (session !== this.#session) {
      this.#session = session;
      this.#target = session.resolve({ ...site }, 'resolve', [this.#token, this.entry.id], ([instance]) =>
        this.#track(session, instance!),
      );
    }
    const target = await this.#target;
    if (session === this.#session) this.#target = target;
    return session.call(target, member, args, site);
  }

  #track(session: Session, { target }: ExposedInstance): number {
    if (this.entry.lifetime === 'transient') transients.register(this, { session, target });
    return target;
  }

  #siteOf(member: string): CallSite {
    const { id, file, displayName } = this.entry;
    if (!this.#sites.has(member)) {
      const call = this.instance.methods.includes(member) ? `${member}()` : member || 'the call';
      this.#sites.set(member, { id, file, name: `${call} of ${quote(displayName)}` });
    }
    return this.#sites.get(member)!;
  }
}
