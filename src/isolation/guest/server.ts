import { contract, type Token } from '../../../decorators/contract.js';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { membersOf } from '../../catalog/class-shape.js';
import { diagnose, quote } from '../../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../../catalog/entry.js';
import { value, type Provision } from '../../catalog/provision.js';
import type { Channel } from '../../catalog/trace.js';
import type { BaseContainer } from '../../container/api.js';
import { startContainer, preparePlan } from '../../host/discover.js';
import { nodePlatform, openFiles } from '../../host/node-platform.js';
import type { Compiler } from '../../loader/compiler.js';
import type { Plan } from '../../plan/plan.js';
import type { Platform } from '../../host/platform.js';
import { reviveToken } from '../../store/compare.js';
import type { RpcEndpoint } from '../rpc/endpoint.js';
import { isSerializable, serializeProperties } from '../rpc/serialization.js';
import { defineProxyMembers, classifyMembers, invokerOf } from '../rpc/proxy.js';
import { firstTarget, type GuestApi, type GuestSetup, type Notice } from '../protocol.js';
import type { ExposedInstance, PlugStates, ResolveResult, StartResult } from '../protocol.js';
import { createTracker, type PlugTracker } from './plug-tracker.js';
import { BufferLimit } from './buffer-limit.js';

/** Runs the usual pipeline inside a domain, and exposes the instances to the host. */
export class GuestServer implements GuestApi {
  readonly tracker: PlugTracker;
  readonly #rpc: RpcEndpoint;
  readonly #notify: (notice: Notice) => void;
  readonly #compile: Compiler;
  /** The container caches lookups by token identity, so each token is revived only once. */
  readonly #tokens = new Map<string, Token>();
  readonly #exposed = new WeakMap<object, ExposedInstance>();
  #lastTarget: number = firstTarget;
  #bufferLimit: BufferLimit | undefined;
  #container!: BaseContainer;
  #plan!: Plan;

  constructor(rpc: RpcEndpoint, notify: (notice: Notice) => void, compile: Compiler) {
    this.#rpc = rpc;
    this.#notify = notify;
    this.#compile = compile;
    this.tracker = createTracker((subject) => {
      this.#bufferLimit?.switchTo(subject);
      notify({ notice: 'running', subject });
    });
  }

  async start(setup: GuestSetup): Promise<StartResult> {
    this.#startHeartbeat(setup);
    const prepared = await preparePlan(this.#platform(setup), {
      ...setup.options,
      contracts: setup.contracts.map((each) => this.#tokenOf(each)),
      conventions: setup.conventions.map((each) => ({ contract: this.#tokenOf(each) })),
      provide: this.#provisions(setup),
      onDiagnostic: (diagnostic) => {
        if (this.#container)
          this.#notify({ notice: 'diagnostic', diagnostic: serializeProperties(diagnostic) });
      },
    });
    this.#plan = prepared.plan;
    this.#container = await startContainer(prepared);

    const entries = this.#plan.steps.map(({ entry }) => entry);
    const unserializable = entries.filter(({ metadata }) => !isSerializable(metadata));
    return {
      entries: entries.map((each) =>
        unserializable.includes(each) ? { ...each, metadata: undefined } : each,
      ),
      diagnostics: [
        ...this.#container.diagnostics.map(withSerializableCause),
        ...unserializable.map(lostMetadata),
      ],
      states: this.#states(),
    };
  }

  async resolve(ref: TokenRef, id?: string, among?: readonly string[]): Promise<ResolveResult> {
    const where = among && ((plug: { id: string }) => among.includes(plug.id));
    const instance = await this.#container.resolveAsync(this.#tokenOf(ref), { id, where });
    const entry = this.#entriesOf(ref).find(
      (each) => (id ?? each.id) === each.id && (!where || where(each)),
    )!;
    return { instances: [this.#expose(instance, entry, ref)], states: this.#states() };
  }

  async resolveAll(ref: TokenRef, ids: readonly string[]): Promise<ResolveResult> {
    const token = this.#tokenOf(ref);
    // This reports the plugs that do not fit the host's contract, even when none is left.
    await this.#container.resolveAllAsync(token, { where: () => false });
    const entries = new Map(this.#entriesOf(ref).map((entry) => [entry.id, entry]));
    const instances = await Promise.all(
      ids.map(async (id) => {
        const found = await this.#container.resolveAllAsync(token, { id });
        return found.length > 0 ? this.#expose(found[0], entries.get(id)!, ref) : undefined;
      }),
    );
    return { instances, states: this.#states() };
  }

  release(target: number): void {
    this.#rpc.targets.delete(target);
  }

  async stop(): Promise<void> {
    await this.#container.dispose();
    // The host ends the thread next, and what the plugs have printed would be cut off.
    for (const stream of [process.stdout, process.stderr])
      await new Promise((done) => stream.write('', done));
  }

  #startHeartbeat({ heartbeatInterval, memoryMb }: GuestSetup): void {
    if (memoryMb)
      this.#bufferLimit = new BufferLimit(memoryMb, (culprit) =>
        this.#notify({ notice: 'out-of-memory', culprit }),
      );
    setInterval(() => {
      this.#notify({ notice: 'heartbeat' });
      void this.#bufferLimit?.check();
    }, heartbeatInterval);
  }

  #platform({ scan, options }: GuestSetup): Platform {
    const seen = new Set<string>();
    const channel: Channel = {
      hasSubscribers: true,
      // Many short steps of start-up can keep timers from firing for long, so each new step sends a heartbeat.
      publish: ({ id, file }) => {
        if (seen.size < seen.add(`${id} ${file}`).size) this.#notify({ notice: 'heartbeat' });
      },
      within: (subject, work) => this.tracker.within(subject, work),
    };
    const imports: Channel = {
      ...channel,
      within: (subject, work) => this.tracker.importing(subject, work, options.timeout! / 4),
    };
    return {
      ...nodePlatform,
      openFiles: (options, debug) => openFiles(options, debug, () => scan, this.#compile),
      channels: { import: imports, construct: channel, start: channel, stop: channel },
    };
  }

  #provisions({ services, data }: GuestSetup): Provision[] {
    return [
      ...services.map((service, at) => {
        const proxy = defineProxyMembers({}, service, (member, args) =>
          this.#rpc.call(firstTarget + at, member, args, { name: `${member}() of ${service.token.name}` }),
        );
        return value(this.#tokenOf(service.token), proxy);
      }),
      ...Object.entries(data).flatMap(([key, each]) => [value(key, each), value(contract(key), each)]),
    ];
  }

  #expose(resolved: unknown, entry: Entry, { members = [] }: TokenRef): ExposedInstance {
    const instance = Object(resolved) as object;
    const known = this.#exposed.get(instance);
    if (known && this.#rpc.targets.has(known.target)) return known;

    const names = [...members, ...membersOf(instance.constructor as never), ...Object.keys(instance)];
    const withoutHooks = [...new Set(names)].filter((name) => name !== 'onStart' && name !== 'onStop');
    const exposed = { ...classifyMembers(instance, withoutHooks), target: ++this.#lastTarget };
    this.#rpc.targets.set(exposed.target, {
      invoke: invokerOf(instance, exposed),
      within: (work) => this.tracker.within(entry, work),
    });
    this.#exposed.set(instance, exposed);
    return exposed;
  }

  #entriesOf(ref: TokenRef): Entry[] {
    return this.#plan.select(ref, 'all').steps.map(({ entry }) => entry);
  }

  #states(): PlugStates {
    const plugs = this.#container.plugs();
    return new Map(
      plugs.flatMap(({ id, state }) => (state === 'started' || state === 'failed' ? [[id, state]] : [])),
    );
  }

  #tokenOf(ref: TokenRef): Token {
    const key = JSON.stringify(ref);
    if (!this.#tokens.has(key)) this.#tokens.set(key, reviveToken(ref)!);
    return this.#tokens.get(key)!;
  }
}

function withSerializableCause(diagnostic: Diagnostic): Diagnostic {
  return isSerializable(diagnostic.cause) ? diagnostic : { ...diagnostic, cause: undefined };
}

function lostMetadata(entry: Entry): Diagnostic {
  const problem = `${quote(entry.displayName)} is listed without its metadata, which cannot cross from a domain.`;
  return diagnose(entry, {
    code: 'NOT_CLONEABLE',
    severity: 'warning',
    problem,
    cure: 'Keep metadata to plain data.',
  });
}
