import type { Class, Token } from '../../decorators/contract.js';
import { declare } from '../../decorators/declaration.js';
import { quote } from '../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../catalog/entry.js';
import type { Site, Target } from './rpc/endpoint.js';
import { defineMembers } from './rpc/proxy.js';
import type { Instance, Obtained } from './protocol.js';
import type { Run } from './session.js';
import { asObtained } from './validation.js';

/** Where an instance lives. */
interface Place {
  readonly run: Run;
  readonly target: number;
}

/** Gives the run that serves, or throws why the plug with this id cannot be reached. */
export type Reach = (id: string) => Run | Promise<Run>;

/** A domain keeps a singleton anyway. A transient it keeps for as long as the host can call it. */
const transients = new FinalizationRegistry<Place>(({ run, target }) => {
  run.ask({ name: 'release' }, 'release', [target], () => {}).catch(() => {});
});

/** The host's hold on one instance. After a restart it resolves the plug again by its id. */
export class Handle {
  readonly entry: Entry;
  readonly instance: Instance;
  /** What the host is given. */
  readonly remote: object;
  readonly #token: TokenRef;
  readonly #reach: Reach;
  readonly #sites = new Map<string, Site>();
  #run: Run;
  #target: number | Promise<number>;

  constructor(entry: Entry, token: TokenRef, run: Run, instance: Instance, reach: Reach) {
    this.entry = entry;
    this.instance = instance;
    this.#token = token;
    this.#reach = reach;
    this.#run = run;
    this.#target = this.#hold(run, instance);
    this.remote = new (classOf([this], []) as new () => object)();
  }

  readonly forward: Target = (member, args) => {
    try {
      const run = this.#reach(this.entry.id);
      if (run === this.#run && typeof this.#target === 'number')
        return run.call(this.#target, member, args, this.#siteOf(member));
      return this.#forwardAnew(run, member, args);
    } catch (error) {
      return Promise.reject(error);
    }
  };

  async #forwardAnew(
    coming: Run | Promise<Run>,
    member: string,
    args: unknown[] | undefined,
  ): Promise<unknown> {
    const run = await coming;
    const site = this.#siteOf(member);
    if (run !== this.#run) {
      this.#run = run;
      const finding = run.ask(
        { ...site },
        'resolve',
        [this.#token, this.entry.id, undefined],
        obtainedIn(run),
      );
      this.#target = finding.then(([instance]) => this.#hold(run, instance!));
    }
    const target = await this.#target;
    if (run === this.#run) this.#target = target;
    return run.call(target, member, args, site);
  }

  #hold(run: Run, { target }: Instance): number {
    if (this.entry.lifetime === 'transient') transients.register(this, { run, target });
    return target;
  }

  #siteOf(member: string): Site {
    const { id, file, displayName } = this.entry;
    const name = (): string =>
      `${member}${this.instance.methods.includes(member) ? '()' : ''} of ${quote(displayName)}`;
    if (!this.#sites.has(member)) this.#sites.set(member, { id, file, name: name() });
    return this.#sites.get(member)!;
  }
}

/** Reads the answer to `resolve` or `resolveAll`. */
export function obtainedIn(run: Run): (answer: unknown) => Obtained['instances'] {
  return (answer) => {
    const { instances, states } = asObtained(answer);
    run.listing.states = states;
    return instances;
  };
}

/** A plug class that forwards to these handles of one plug, and is described as that plug is. */
export function classOf(handles: readonly Handle[], contracts: readonly Token[]): Class {
  const { id, displayName, description, version, metadata, order, before, after } = handles[0]!.entry;
  class RemotePlug {}
  for (const { instance, forward } of handles) defineMembers(RemotePlug.prototype, instance, forward);
  declare(RemotePlug, {
    kind: 'plug',
    contracts,
    displayName,
    description,
    options: { id, version, metadata, order, before, after },
  });
  return RemotePlug;
}
