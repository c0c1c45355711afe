import type { Diagnostic } from '../../decorators/plug-error.js';
import { messageOf } from '../catalog/diagnostic.js';
import type { Subject } from '../catalog/trace.js';
import { compile } from '../loader/compiler.js';
import { SourceError } from '../files/read-source.js';
import type { FoundFiles } from '../scan/find-files.js';
import { crashed, cutOff, overdue, stopped, type Crash } from './crash.js';
import { Link, type Site, type Target } from './rpc/endpoint.js';
import { unpack } from './rpc/serialization.js';
import { endings, type Enclosure, type Ending } from './transport/transport.js';
import { startProcess } from './transport/process.js';
import { startWorker } from './transport/worker.js';
import { Listing } from './remote-plan.js';
import type { Charter } from './options.js';
import { firstTarget, type CompileAnswer, type Control, type Notice, type Setup } from './protocol.js';
import { asCall, asCompileArguments, asDiagnostic, asStarted, asSubject } from './validation.js';
import { Watchdog } from './watchdog.js';

export interface RunEvents {
  onDiagnostic(diagnostic: Diagnostic): void;
  /** Not called for a crash during `start`, which rejects instead. */
  onCrash(crash: Crash, diagnostic: Diagnostic): void;
}

/** One life of a domain: a worker or process, from its start to its end. */
export class Run {
  /** There once it has started. */
  listing!: Listing;
  crash: Crash | undefined;
  readonly #charter: Charter;
  readonly #events: RunEvents;
  readonly #enclosure: Enclosure;
  readonly #watchdog: Watchdog;
  readonly #link: Link;
  /** The pipeline times its own steps, so `timeout` bounds only the calls that are not among these. */
  readonly #controlSites = new WeakSet<Site>();
  #running: Subject | undefined;
  #refusal: ((site: Site) => Error) | undefined;
  #gone: Promise<void> | undefined;
  #isStopping: boolean = false;

  constructor(charter: Charter, scan: FoundFiles, services: readonly Target[], events: RunEvents) {
    this.#charter = charter;
    this.#events = events;
    const handlers = {
      onMessage: (message: unknown) => this.#guard(() => this.#hear(message)),
      onEnd: (ending: Ending) => this.#fail('DOMAIN_CRASHED', ending),
    };
    this.#enclosure =
      charter.mode === 'worker' ? startWorker(charter, handlers) : startProcess(charter, handlers, scan);
    this.#watchdog = new Watchdog(charter.timeout, (milliseconds) =>
      this.#fail('TIMEOUT', { deed: `kept the thread busy for over ${milliseconds} ms`, isFromWithin: true }),
    );
    this.#link = new Link(this.#enclosure.post);
    services.forEach((service, at) => this.#link.targets.set(firstTarget + at, service));
  }

  /** Resolves to the diagnostics of the start. */
  async start(setup: Omit<Setup, 'beat'>): Promise<readonly Diagnostic[]> {
    const site = { name: 'isolate()' };
    return this.ask(site, 'start', [{ ...setup, beat: this.#watchdog.beat }], (answer) => {
      const started = asStarted(answer);
      const diagnostics = started.diagnostics.map(asDiagnostic);
      this.listing = new Listing(started, [...setup.conventions, ...setup.contracts]);
      this.#watchdog.phase = 'serving';
      return diagnostics;
    });
  }

  /** Asks the domain's own end. If `read` throws on the answer, the domain is ended. */
  async ask<Name extends keyof Control, T>(
    site: Site,
    member: Name,
    args: Parameters<Control[Name]>,
    read: (answer: unknown) => T,
  ): Promise<T> {
    this.#controlSites.add(site);
    const answer = await this.call(firstTarget, member, args, site);
    const result = this.#guard(() => read(answer));
    if (this.#refusal) throw this.#refusal(site);
    return result as T;
  }

  async call(target: number, member: string, args: unknown[] | undefined, site: Site): Promise<unknown> {
    if (this.#refusal) throw this.#refusal(site);
    this.#watchdog.hold();
    try {
      return await this.#link.call(target, member, args, site);
    } finally {
      this.#watchdog.release();
    }
  }

  /** Runs the stop hooks, if it is still up. Never rejects. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    if (this.listing) await this.ask({ name: 'dispose()' }, 'stop', [], () => {}).catch(() => {});
    this.#end(stopped, stopped);
    await this.#gone;
  }

  #hear(message: unknown): void {
    const notice = message as Notice;
    switch (notice.notice) {
      case 'beat':
        return this.#isAlive();
      case 'running':
        this.#running = asSubject(notice.subject);
        return;
      case 'diagnostic':
        return this.#events.onDiagnostic(asDiagnostic(unpack(notice.diagnostic)));
      case 'compile':
        this.#enclosure.answer(compiled(asCompileArguments(notice.args)));
        return this.#watchdog.heard();
      case 'overweight':
        this.#running = notice.culprit && asSubject(notice.culprit);
        return this.#fail('DOMAIN_CRASHED', endings.memory(this.#charter.memoryMb));
      case 'uncaught': {
        const cause = unpack(notice.error);
        const deed = `threw an uncaught error (${messageOf(cause).slice(0, -1)})`;
        return this.#fail('DOMAIN_CRASHED', { deed, isFromWithin: true, cause });
      }
      default: {
        const call = asCall(message);
        // A request is no sign of life: an endless loop can make them.
        if (call.t === 's') this.#watchdog.heard();
        return this.#link.receive(call);
      }
    }
  }

  /** A call is failed on its own only while the thread runs. If that is blocked, the watchdog ends them all. */
  #isAlive(): void {
    this.#watchdog.heard();
    for (const call of this.#link.calls.values()) {
      if (!this.#controlSites.has(call.site) && this.#watchdog.isOverdue(call))
        call.fail(overdue(call.site, this.#charter.timeout));
    }
  }

  #guard<T>(work: () => T): T | undefined {
    try {
      return this.#refusal ? undefined : work();
    } catch (cause) {
      return void this.#fail('DOMAIN_CRASHED', endings.nonsense(cause));
    }
  }

  #fail(code: Crash['code'], { deed, isFromWithin, cause }: Ending): void {
    if (this.#refusal) return;
    const suspect = isFromWithin ? this.#running : undefined;
    const crash = { code, deed, cause, culprit: suspect && (this.listing?.find(suspect) ?? suspect) };
    const isServing = this.listing !== undefined && !this.#isStopping;
    const diagnostic = crashed(crash, isServing && this.#charter.autoRestart !== undefined);
    this.crash = crash;
    this.#end(
      (site) => cutOff(diagnostic, site),
      (site) => cutOff(diagnostic, site, 'DOMAIN_CRASHED'),
    );
    if (isServing) this.#events.onCrash(crash, diagnostic);
    else if (this.listing) this.#events.onDiagnostic(diagnostic);
  }

  #end(forPending: (site: Site) => Error, forLater: (site: Site) => Error): void {
    if (this.#refusal) return;
    this.#refusal = forLater;
    this.#watchdog.stop();
    this.#link.close(forPending);
    this.#gone = this.#enclosure.destroy();
  }
}

/** The domain sends the text, so the host reads no file at its request. */
function compiled(args: Parameters<typeof compile>): CompileAnswer {
  try {
    return compile(...args);
  } catch (error) {
    return {
      message: (error as Error).message,
      position: error instanceof SourceError ? error.position : undefined,
    };
  }
}
