import { aToken, type Class, type MetadataOf, type Token } from '../../decorators/contract.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aFunction, aString, check, checkOptions } from '../../decorators/rules.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';
import type { Filter } from '../container/api.js';
import { asyncDispose } from '../container/hooks.js';
import type { Domain, Remote } from './api.js';
import { Handle, proxyClass } from './handle.js';
import { resolveConfig, type IsolateOptions } from './options.js';
import { refOf, type ExposedInstance } from './protocol.js';
import type { Session } from './session.js';
import { startServices } from './services.js';
import { Supervisor } from './supervisor.js';

/**
 * Finds, checks and starts plugs in a worker or a child process, so that none of their code runs in the host.
 * A plug that fails, even by looping or exiting, is left out with a diagnostic. The promise rejects on a wrong
 * option, on a restriction that cannot be enforced, or under `strict`.
 */
export async function isolate(options: IsolateOptions): Promise<Domain> {
  const config = resolveConfig(options);
  const supervisor = new Supervisor(config, await startServices(config));
  try {
    await supervisor.restart();
  } catch (error) {
    await supervisor.dispose();
    throw error;
  }
  return new PlugDomain(supervisor);
}

/** Resolves plugs in the supervisor's current session. */
class PlugDomain implements Domain {
  readonly #supervisor: Supervisor;
  /** By target and token, so that a singleton is one object in the host too. */
  readonly #singletons = new WeakMap<Session, Map<string, Handle>>();

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.#supervisor.reporter.diagnostics;
  }

  plugs<K extends Token = string>(token?: K): readonly PlugInfo<MetadataOf<K>>[] {
    this.#supervisor.assertOpen();
    const ref = token === undefined ? undefined : checkedRef('plugs()', token);
    return this.#supervisor.session.plan.plugs(ref) as readonly PlugInfo<MetadataOf<K>>[];
  }

  async resolve<T>(token: Token, filter?: Filter): Promise<Remote<T>> {
    const ref = checkedRef('resolve()', token, filter);
    const session = await this.#supervisor.sessionFor(filter?.id);
    const matches = session.plan.matches(ref, filter);
    const among = filter?.where && matches.map(({ id }) => id);
    const site = { name: `resolve(${ref.name})`, id: filter?.id };
    return session.resolve(
      site,
      'resolve',
      [ref, filter?.id, among],
      ([instance]) => this.#handleOf(matches[0]!, ref, session, instance!).remote as Remote<T>,
    );
  }

  async resolveAll<T>(token: Token, filter?: Filter): Promise<readonly Remote<T>[]> {
    const handles = await this.#handles(checkedRef('resolveAll()', token, filter), filter);
    return Object.freeze(handles.map(({ remote }) => remote as Remote<T>));
  }

  async proxies(...contracts: readonly Token[]): Promise<Record<string, Record<string, Class>>> {
    const byPlug = new Map<string, { contract: Token; handle: Handle }[]>();
    for (const contract of contracts) {
      for (const handle of await this.#handles(checkedRef('proxies()', contract)))
        if (handle.entry.kind === 'plug') append(byPlug, handle.entry.id, { contract, handle });
    }
    const modules = new Map<string, [string, Class][]>();
    for (const [id, provided] of byPlug) {
      const cls = proxyClass(
        provided.map(({ handle }) => handle),
        provided.map(({ contract }) => contract),
      );
      append(modules, provided[0]!.handle.entry.file ?? id, [id, cls]);
    }
    return Object.fromEntries([...modules].map(([file, classes]) => [file, Object.fromEntries(classes)]));
  }

  restart(): Promise<void> {
    return this.#supervisor.restart();
  }

  dispose(): Promise<void> {
    return this.#supervisor.dispose();
  }

  [asyncDispose](): Promise<void> {
    return this.dispose();
  }

  async #handles(ref: TokenRef, filter?: Filter): Promise<Handle[]> {
    const session = await this.#supervisor.sessionFor();
    const matches = session.plan.matches(ref, filter);
    const ids = matches.map(({ id }) => id);
    return session.resolve({ name: `resolveAll(${ref.name})` }, 'resolveAll', [ref, ids], (instances) =>
      instances.flatMap((instance, at) =>
        instance ? this.#handleOf(matches[at]!, ref, session, instance) : [],
      ),
    );
  }

  #handleOf(entry: Entry, ref: TokenRef, session: Session, instance: ExposedInstance): Handle {
    const singletons = this.#singletons.get(session) ?? new Map<string, Handle>();
    const key = `${instance.target} ${ref.key}`;
    const handle =
      singletons.get(key) ?? new Handle(entry, ref, session, instance, this.#supervisor.sessionFor);
    if (entry.lifetime === 'singleton') this.#singletons.set(session, singletons.set(key, handle));
    return handle;
  }
}

function checkedRef(caller: string, token: Token, filter: Filter = {}): TokenRef {
  check(`${caller}: the token`, token, aToken);
  checkOptions(`${caller}: the filter`, filter, { id: aString, where: aFunction });
  return refOf(token, caller);
}
