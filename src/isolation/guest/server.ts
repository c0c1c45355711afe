import { contract, type Token } from '../../../decorators/contract.js';
import type { Diagnostic } from '../../../decorators/plug-error.js';
import { diagnose, quote } from '../../catalog/diagnostic.js';
import type { Entry, TokenRef } from '../../catalog/entry.js';
import { probe } from '../../catalog/foreign.js';
import { value, type Provision } from '../../catalog/provision.js';
import type { Channel } from '../../catalog/trace.js';
import type { BaseContainer } from '../../container/api.js';
import { startContainer, preparePlan } from '../../host/discover.js';
import { nodePlatform, openFiles } from '../../host/node-platform.js';
import type { Compile } from '../../loader/compile/request.js';
import type { Platform } from '../../host/platform.js';
import { reviveToken } from '../../store/compare.js';
import type { RpcEndpoint } from '../rpc/endpoint.js';
import { serializeProperties, snapshot } from '../rpc/serialization.js';
import { defineProxyMembers } from '../rpc/proxy.js';
import { firstTarget, type GuestApi, type GuestSetup, type Notice } from '../protocol.js';
import type { ResolveResult, StartResult } from '../protocol.js';
import { ExposedPlugs } from './exposed-plugs.js';
import { createTracker, type PlugTracker } from './plug-tracker.js';
import { BufferLimit } from './buffer-limit.js';

/** Runs the usual pipeline inside a domain, and exposes the instances to the host. */
export class GuestServer implements GuestApi {
  readonly tracker: PlugTracker;
  readonly #rpc: RpcEndpoint;
  readonly #notify: (notice: Notice) => void;
  readonly #compile: Compile;
  /** The container caches lookups by token identity, so each token is revived only once. */
  readonly #tokens = new Map<string, Token>();
  #bufferLimit: BufferLimit | undefined;
  #container!: BaseContainer;
  #plugs!: ExposedPlugs;

  constructor(rpc: RpcEndpoint, notify: (notice: Notice) => void, compile: Compile) {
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
      conventions: setup.conventions.map(({ token, lifetime }) => ({
        contract: this.#tokenOf(token),
        lifetime,
      })),
      provide: this.#provisions(setup),
      onDiagnostic: (diagnostic) => {
        if (this.#container)
          this.#notify({ notice: 'diagnostic', diagnostic: serializeProperties(diagnostic) });
      },
    });
    this.#container = await startContainer(prepared);
    this.#plugs = new ExposedPlugs(this.#container, prepared.plan, this.#rpc.targets, this.tracker);

    const diagnostics = this.#container.diagnostics.map((each) => ({
      ...each,
      cause: probe(() => snapshot(each.cause)),
    }));
    const warnings: Diagnostic[] = [];
    const entries = prepared.plan.steps.map(({ entry }) => {
      if (entry.metadata === undefined) return entry;
      const metadata = probe(() => snapshot(entry.metadata));
      if (!metadata) warnings.push(lostMetadata(entry));
      return { ...entry, metadata };
    });
    return { entries, diagnostics: [...diagnostics, ...warnings], states: this.#plugs.newStates() };
  }

  async resolve(ref: TokenRef, id?: string, among?: readonly string[]): Promise<ResolveResult> {
    const instance = await this.#plugs.one(this.#tokenOf(ref), ref, id, among);
    return { instances: [instance], states: this.#plugs.newStates() };
  }

  async resolveAll(ref: TokenRef, ids: readonly string[]): Promise<ResolveResult> {
    const instances = await this.#plugs.all(this.#tokenOf(ref), ref, ids);
    return { instances, states: this.#plugs.newStates() };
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
      channels: {
        ...nodePlatform.channels,
        import: imports,
        construct: channel,
        start: channel,
        stop: channel,
      },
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

  #tokenOf(ref: TokenRef): Token {
    const key = JSON.stringify(ref);
    if (!this.#tokens.has(key)) this.#tokens.set(key, reviveToken(ref)!);
    return this.#tokens.get(key)!;
  }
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
