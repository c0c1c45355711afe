import type { Diagnostic } from '../../decorators/plug-error.js';
import { messageOf } from '../catalog/foreign.js';
import type { Subject } from '../catalog/trace.js';
import { ignore } from '../container/pending.js';
import type { CompileRequest } from '../loader/compile/request.js';
import { CompilerProcess } from './compile/compiler-process.js';
import {
  crashDiagnostic,
  crashReason,
  crashReasons,
  crashedError,
  disposedError,
  timeoutError,
} from './crash.js';
import type { Crash, CrashReason } from './crash.js';
import { RpcEndpoint } from './rpc/endpoint.js';
import type { CallSite, RpcTarget } from './rpc/messages.js';
import { deserialize, deserializeProperties } from './rpc/serialization.js';
import type { Transport } from './transport/transport.js';
import { startProcess } from './transport/process.js';
import { startWorker } from './transport/worker.js';
import { RemotePlan } from './remote-plan.js';
import type { DomainConfig } from './options.js';
import { firstTarget } from './protocol.js';
import type { GuestApi, GuestSetup, Notice, ResolveResult } from './protocol.js';
import * as validate from './validation.js';
import { Watchdog } from './watchdog.js';

export interface SessionEvents {
  onDiagnostic(diagnostic: Diagnostic): void;
  /** Not called for a crash during `start`, which rejects instead. */
  onCrash(crash: Crash, diagnostic: Diagnostic): void;
}

/** One worker or process of a domain, from its start to its end. A restart makes a new session. */
export class Session {
  /** Set once `start` has succeeded. */
  plan!: RemotePlan;
  crash: Crash | undefined;
  readonly #config: DomainConfig;
  readonly #setup: GuestSetup;
  readonly #events: SessionEvents;
  readonly #transport: Transport;
  readonly #watchdog: Watchdog;
  readonly #rpc: RpcEndpoint;
  readonly #compiler: CompilerProcess;
  /** Calls to the {@link GuestApi} are exempt from `timeout`, since the pipeline times its own steps. */
  readonly #untimedCalls = new WeakSet<CallSite>();
  #running: Subject | undefined;
  /** Set when the session has ended. Makes the error for a later call. */
  #closedError: ((site: CallSite) => Error) | undefined;
  #exited: Promise<unknown> | undefined;
  #isStopping: boolean = false;

  constructor(
    config: DomainConfig,
    setup: GuestSetup,
    services: readonly RpcTarget[],
    events: SessionEvents,
  ) {
    this.#config = config;
    this.#setup = setup;
    this.#events = events;
    this.#compiler = new CompilerProcess(config);
    const handlers = {
      onMessage: (message: unknown) => this.#guard(() => this.#receive(message)),
      onEnd: (reason: CrashReason) => this.#fail(reason),
    };
    this.#transport =
      config.mode === 'worker' ? startWorker(config, handlers) : startProcess(config, handlers, setup.scan);
    this.#watchdog = new Watchdog(config.timeout, setup.heartbeatInterval, (limit) =>
      this.#fail(crashReason(`kept the thread busy for over ${limit} ms`, { code: 'TIMEOUT' })),
    );
    this.#rpc = new RpcEndpoint({
      post: this.#transport.post,
      onWaiting: (isWaiting) => this.#watchdog.keepHostAlive(isWaiting),
    });
    services.forEach((service, at) => this.#rpc.targets.set(firstTarget + at, service));
  }

  /** Resolves to the diagnostics of the start. */
  start(): Promise<readonly Diagnostic[]> {
    return this.#request({ name: 'isolate()' }, 'start', [this.#setup], (answer) => {
      const started = validate.asStartResult(answer);
      const diagnostics = started.diagnostics.map(validate.asDiagnostic);
      this.plan = new RemotePlan(started, this.#setup);
      this.#watchdog.phase = 'serving';
      return diagnostics;
    });
  }

  /** Resolves plugs in the guest, whose answer also brings the plugs' states up to date. */
  resolve<Name extends 'resolve' | 'resolveAll', T>(
    site: CallSite,
    member: Name,
    args: Parameters<GuestApi[Name]>,
    read: (instances: ResolveResult['instances']) => T,
  ): Promise<T> {
    return this.#request(site, member, args, (answer) => {
      const { instances, states } = validate.asResolveResult(answer);
      this.plan.update(states);
      return read(instances);
    });
  }

  /** Lets the guest drop an instance. Never throws. */
  release(target: number): void {
    this.#request({ name: 'release' }, 'release', [target], ignore).catch(ignore);
  }

  /** Calls the {@link GuestApi}. If `read` throws on the answer, that counts as a crash. */
  async #request<Name extends keyof GuestApi, T>(
    site: CallSite,
    member: Name,
    args: Parameters<GuestApi[Name]>,
    read: (answer: unknown) => T,
  ): Promise<T> {
    this.#untimedCalls.add(site);
    const answer = await this.call(firstTarget, member, args, site);
    const result = this.#guard(() => read(answer));
    if (this.#closedError) throw this.#closedError(site);
    return result as T;
  }

  call(target: number, member: string, args: unknown[] | undefined, site: CallSite): Promise<unknown> {
    return this.#rpc.call(target, member, args, site);
  }

  /** Runs the stop hooks, if it is still up. Never rejects. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    if (this.plan) await this.#request({ name: 'dispose()' }, 'stop', [], ignore).catch(ignore);
    this.#end(disposedError, disposedError);
    await this.#exited;
  }

  #receive(message: unknown): void {
    const notice = message as Notice;
    switch (notice.notice) {
      case 'heartbeat':
        return this.#onHeartbeat();
      case 'running':
        this.#running = validate.asSubject(notice.subject);
        return;
      case 'diagnostic':
        return this.#events.onDiagnostic(validate.asDiagnostic(deserializeProperties(notice.diagnostic)));
      case 'compile':
        return void this.#compile(validate.asCompileRequest(notice.request));
      case 'out-of-memory':
        this.#running = notice.culprit && validate.asSubject(notice.culprit);
        return this.#fail(crashReasons.memory(this.#config.memoryMb));
      case 'uncaught': {
        const cause = deserialize(notice.error);
        return this.#fail(
          crashReason(`threw an uncaught error (${messageOf(cause).slice(0, -1)})`, { cause }),
        );
      }
      default: {
        const call = validate.asRpcMessage(message);
        // Only a response shows that the event loop runs: an endless loop can still send requests.
        if (call.type !== 'call' && call.type !== 'abort') this.#watchdog.reset();
        return this.#rpc.receive(call);
      }
    }
  }

  /** The guest sends the text, so the host reads no source at its request. It is blocked until the answer. */
  async #compile(request: CompileRequest): Promise<void> {
    const answer = await this.#watchdog.excuse(this.#compiler.compile(request));
    if (!this.#closedError) this.#transport.answer(answer);
  }

  /** Single calls time out only here, while the thread runs. If it is blocked, the watchdog ends the session. */
  #onHeartbeat(): void {
    this.#watchdog.reset();
    for (const [id, call] of this.#rpc.pending) {
      if (!this.#untimedCalls.has(call.site) && this.#watchdog.isOverdue(call))
        this.#rpc.fail(id, timeoutError(call.site, this.#config.timeout));
    }
  }

  #guard<T>(work: () => T): T | undefined {
    try {
      return this.#closedError ? undefined : work();
    } catch (cause) {
      return void this.#fail(crashReasons.invalidMessage(cause));
    }
  }

  #fail(reason: CrashReason): void {
    if (this.#closedError) return;
    const suspect = reason.blamesPlug ? this.#running : undefined;
    const crash = { ...reason, culprit: suspect && (this.plan?.find(suspect) ?? suspect) };
    const isServing = this.plan !== undefined && !this.#isStopping;
    const diagnostic = crashDiagnostic(crash, isServing && this.#config.autoRestart !== undefined);
    this.crash = crash;
    this.#end(
      (site) => crashedError(diagnostic, site),
      (site) => crashedError(diagnostic, site, 'DOMAIN_CRASHED'),
    );
    if (isServing) this.#events.onCrash(crash, diagnostic);
    else if (this.plan) this.#events.onDiagnostic(diagnostic);
  }

  #end(forPending: (site: CallSite) => Error, forLater: (site: CallSite) => Error): void {
    if (this.#closedError) return;
    this.#closedError = forLater;
    this.#watchdog.stop();
    this.#rpc.close(forPending, forLater);
    this.#exited = Promise.all([this.#transport.destroy(), this.#compiler.stop()]);
  }
}
