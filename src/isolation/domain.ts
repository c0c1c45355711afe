import { aToken, type Class, type Token } from '../../decorators/contract.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aFunction, aString, check, checkOptions } from '../../decorators/rules.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import { append } from '../catalog/lists.js';
import type { Filter } from '../container/api.js';
import { asyncDispose } from '../container/hooks.js';
import { Handle, classOf, obtainedIn } from './handle.js';
import type { Charter } from './options.js';
import { refOf, type Instance } from './protocol.js';
import type { Run } from './session.js';
import { openServices } from './services.js';
import { Supervisor } from './supervisor.js';

/** Resolves plugs in whichever run is serving. Its public type is `Domain` in api.ts. */
export class PlugDomain {
  readonly #supervisor: Supervisor;
  /** By token and id, so that a singleton is one object in the host too. */
  readonly #singletons = new WeakMap<Run, Map<string, Handle>>();

  private constructor(supervisor: Supervisor) {
    this.#supervisor = supervisor;
  }

  static async open(charter: Charter): Promise<PlugDomain> {
    const supervisor = new Supervisor(charter, await openServices(charter));
    try {
      await supervisor.restart();
    } catch (error) {
      await supervisor.dispose();
      throw error;
    }
    return new PlugDomain(supervisor);
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.#supervisor.reporter.diagnostics;
  }

  plugs(token?: Token): readonly PlugInfo[] {
    this.#supervisor.assertOpen();
    return this.#supervisor.run.listing.plugs(token === undefined ? undefined : checked('plugs()', token));
  }

  async resolve(token: Token, filter?: Filter): Promise<object> {
    const ref = checked('resolve()', token, filter);
    const run = await this.#supervisor.reach(filter?.id);
    const matches = run.listing.matches(ref, filter);
    const among = filter?.where && matches.map(({ id }) => id);
    const site = { name: `resolve(${ref.name})`, id: filter?.id };
    return run.ask(site, 'resolve', [ref, filter?.id, among], (answer) => {
      const [instance] = obtainedIn(run)(answer);
      return this.#handleOf(matches[0]!, ref, run, instance!).remote;
    });
  }

  async resolveAll(token: Token, filter?: Filter): Promise<readonly object[]> {
    const handles = await this.#handles(checked('resolveAll()', token, filter), filter);
    return Object.freeze(handles.map(({ remote }) => remote));
  }

  async proxies(...contracts: Token[]): Promise<Record<string, Record<string, Class>>> {
    const byPlug = new Map<string, { contract: Token; handle: Handle }[]>();
    for (const contract of contracts) {
      for (const handle of await this.#handles(checked('proxies()', contract)))
        if (handle.entry.kind === 'plug') append(byPlug, handle.entry.id, { contract, handle });
    }
    const modules = new Map<string, [string, Class][]>();
    for (const [id, held] of byPlug) {
      const cls = classOf(
        held.map(({ handle }) => handle),
        held.map(({ contract }) => contract),
      );
      append(modules, held[0]!.handle.entry.file ?? id, [id, cls]);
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
    const run = await this.#supervisor.reach();
    const matches = run.listing.matches(ref, filter);
    return run.ask(
      { name: `resolveAll(${ref.name})` },
      'resolveAll',
      [ref, matches.map(({ id }) => id)],
      (answer) =>
        obtainedIn(run)(answer).flatMap((instance, at) =>
          instance ? this.#handleOf(matches[at]!, ref, run, instance) : [],
        ),
    );
  }

  #handleOf(entry: Entry, ref: TokenRef, run: Run, instance: Instance): Handle {
    const singletons = this.#singletons.get(run) ?? new Map<string, Handle>();
    const key = `${instance.target} ${ref.key}`;
    const handle = singletons.get(key) ?? new Handle(entry, ref, run, instance, this.#supervisor.reach);
    if (entry.lifetime === 'singleton') this.#singletons.set(run, singletons.set(key, handle));
    return handle;
  }
}

function checked(place: string, token: Token, filter: Filter = {}): TokenRef {
  check(`${place}: the token`, token, aToken);
  checkOptions(`${place}: the filter`, filter, { id: aString, where: aFunction });
  return refOf(token, place);
}
