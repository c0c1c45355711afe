import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Filter } from '../container/api.js';
import { passes } from '../container/narrow.js';
import { Handle } from './handle.js';
import type { ExposedInstance } from './protocol.js';
import type { Session } from './session.js';
import type { Supervisor } from './supervisor.js';

/** Resolves plugs in the supervisor's current session. */
export class Handles {
  readonly #supervisor: Supervisor;
  /** By token and id, so that a singleton is one object in the host too. */
  readonly #singletons = new WeakMap<Session, Map<string, Handle>>();

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  async one(ref: TokenRef, filter: Filter = {}): Promise<Handle> {
    const { id, where } = filter;
    const session = await this.#supervisor.sessionFor(id);
    const among = where && this.matches(session, ref, filter).map((each) => each.id);
    const site = { name: `resolve(${ref.name})`, id };
    return session.resolve(site, 'resolve', [ref, id, among], ([instance]) =>
      this.#handleOf(session, ref, instance!),
    );
  }

  async all(ref: TokenRef, filter?: Filter): Promise<Handle[]> {
    const session = await this.#supervisor.sessionFor();
    const ids = this.matches(session, ref, filter).map(({ id }) => id);
    return session.resolve({ name: `resolveAll(${ref.name})` }, 'resolveAll', [ref, ids], (instances) =>
      instances.flatMap((instance) => (instance ? this.#handleOf(session, ref, instance) : [])),
    );
  }

  /** The implementations that pass the filter, in order. Its `where` runs here, as it cannot be sent. */
  matches({ plan }: Session, ref: TokenRef, { id, where }: Filter = {}): Entry[] {
    const { reporter, config } = this.#supervisor;
    const options = { reporter, strict: config.strict ?? false };
    return plan.matches(ref, id).filter((each) => !where || passes(where, plan.infoOf(each), each, options));
  }

  /** The singleton with this id, if it was resolved before. */
  known(session: Session, ref: TokenRef, id: string): Handle | undefined {
    return this.#singletons.get(session)?.get(keyOf(ref, id));
  }

  #handleOf(session: Session, ref: TokenRef, instance: ExposedInstance): Handle {
    const known = this.known(session, ref, instance.id);
    if (known?.instance.target === instance.target) return known;
    const [entry] = session.plan.matches(ref, instance.id) as [Entry];
    const handle = new Handle(entry, ref, session, instance, this.#supervisor.sessionFor);
    if (entry.lifetime !== 'singleton') return handle;
    const singletons = this.#singletons.get(session) ?? new Map<string, Handle>();
    this.#singletons.set(session, singletons.set(keyOf(ref, entry.id), handle));
    return handle;
  }
}

const keyOf = ({ key }: TokenRef, id: string): string => JSON.stringify([key, id]);
