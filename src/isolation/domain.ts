import type { Calls } from '../../decorators/calls.js';
import { aToken, type Class, type MetadataOf, type Token } from '../../decorators/contract.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aFunction, aString, check, checkOptions } from '../../decorators/rules.js';
import type { TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';
import type { Filter } from '../container/api.js';
import { asyncDispose } from '../container/hooks.js';
import type { Domain, Remote } from './api.js';
import { callsOf } from './calls.js';
import type { Handle } from './handle.js';
import { Handles } from './handles.js';
import { resolveConfig, type IsolateOptions } from './options.js';
import { refOf } from './protocol.js';
import { proxyClass } from './proxy-class.js';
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

/** Checks the host's arguments, and hands out the plugs of the supervisor's current session. */
class PlugDomain implements Domain {
  readonly #supervisor: Supervisor;
  readonly #handles: Handles;

  constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
    this.#handles = new Handles(supervisor);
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
    return (await this.#handles.one(checkedRef('resolve()', token, filter), filter)).remote as Remote<T>;
  }

  async resolveAll<T>(token: Token, filter?: Filter): Promise<readonly Remote<T>[]> {
    const handles = await this.#handles.all(checkedRef('resolveAll()', token, filter), filter);
    return Object.freeze(handles.map(({ remote }) => remote as Remote<T>));
  }

  calls<T>(token: Token, filter?: Filter): Calls<Remote<T>> {
    this.#supervisor.assertOpen();
    return callsOf(this.#supervisor, this.#handles, checkedRef('calls()', token, filter), filter);
  }

  async proxies(...contracts: readonly Token[]): Promise<Record<string, Record<string, Class>>> {
    const byPlug = new Map<string, { contract: Token; handle: Handle }[]>();
    for (const contract of contracts) {
      for (const handle of await this.#handles.all(checkedRef('proxies()', contract)))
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
}

function checkedRef(caller: string, token: Token, filter: Filter = {}): TokenRef {
  check(`${caller}: the token`, token, aToken);
  checkOptions(`${caller}: the filter`, filter, { id: aString, where: aFunction });
  return refOf(token, caller);
}
