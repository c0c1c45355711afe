import { setTimeout } from 'node:timers/promises';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, rootCausesFirst, toError } from '../catalog/diagnostic.js';
import { messageOf } from '../catalog/foreign.js';
import { UsageError } from '../container/errors.js';
import { ignore } from '../container/pending.js';
import { Reporter } from '../container/reporter.js';
import { nodePlatform } from '../host/node-platform.js';
import { quarantineDiagnostic, type Crash } from './crash.js';
import type { AutoRestart, DomainConfig } from './options.js';
import { withoutContext } from './rpc/async-context.js';
import { Session, type SessionEvents } from './session.js';
import type { HostServices } from './services.js';
import { guestSetup } from './setup.js';
import { unenforcedDefaults, withPermissionCure } from './transport/permissions.js';
import { asDiagnostic } from './validation.js';

/** Crashes older than this no longer lengthen the wait for a restart. */
const crashWindow = 60_000;

/** Keeps one session running: starts it, replaces it on request or after a crash, and stops it. */
export class Supervisor {
  readonly reporter: Reporter;
  /** The last one that started. It may have ended since. */
  session!: Session;
  readonly config: DomainConfig;
  readonly #services: HostServices;
  /** The latest start that is under way. Calls wait for it. */
  #starting: Promise<Session> | undefined;
  #backOff: AbortController | undefined;
  /** A diagnostic for each plug or file that is left out for crashing the domain. */
  #quarantined: Diagnostic[] = [];
  #crashTimes: number[] = [];
  readonly #crashCounts = new Map<string | undefined, number>();
  #disposal: Promise<void> | undefined;

  constructor(config: DomainConfig, services: HostServices) {
    this.config = config;
    this.#services = services;
    this.reporter = new Reporter(config.onDiagnostic, nodePlatform.warn);
  }

  get isOpen(): boolean {
    return !this.#disposal;
  }

  assertOpen(): void {
    if (this.#disposal)
      throw new UsageError(
        'DISPOSED',
        'This domain is disposed. Finish all use of it before calling dispose().',
      );
  }

  /** The session to call. Given an id, it throws if that plug is quarantined. */
  readonly sessionFor = (id?: string): Session | Promise<Session> => {
    this.assertOpen();
    if (this.#starting) return this.#starting.then(() => this.sessionFor(id));
    const reason = id === undefined ? undefined : this.#quarantined.find((each) => each.id === id);
    if (reason) throw toError(reason);
    return this.session;
  };

  /** Also forgets past crashes, so quarantined plugs are tried again. */
  async restart(): Promise<void> {
    this.assertOpen();
    this.#backOff?.abort();
    await this.#replace(() => {
      this.#quarantined = [];
      this.#crashTimes = [];
      this.#crashCounts.clear();
      this.reporter.withdraw(() => true);
    });
  }

  dispose(): Promise<void> {
    this.#backOff?.abort();
    return (this.#disposal ??= this.#stop());
  }

  async #stop(): Promise<void> {
    await this.#starting?.catch(ignore);
    await this.session?.stop();
    await this.#services.dispose();
  }

  #replace(prepare: () => unknown): Promise<Session> {
    const previous = this.#starting;
    const starting = (async () => {
      await previous?.catch(ignore);
      await prepare();
      await this.session?.stop();
      this.assertOpen();
      return this.#launch();
    })().finally(() => {
      if (this.#starting === starting) this.#starting = undefined;
    });
    return (this.#starting = starting);
  }

  /** Quarantines a plug or file that crashes the start, and tries again. Under `strict` it rejects instead. */
  async #launch(): Promise<Session> {
    const setup = guestSetup(this.config, this.#services, this.#quarantined);
    const events: SessionEvents = {
      onDiagnostic: (diagnostic) => this.reporter.report(diagnostic),
      onCrash: (crash, diagnostic) => this.#onCrash(crash, diagnostic),
    };
    // Its pipes and timers would carry the context of the request that started it to every later event.
    const session = withoutContext(() => new Session(this.config, setup, this.#services.targets, events));
    try {
      const diagnostics = await session.start();
      const isQuarantined = ({ code, id }: Diagnostic): boolean =>
        code === 'DISABLED' && this.#quarantined.some((each) => each.id === id);
      const others = diagnostics.filter((each) => !isQuarantined(each)).map(withPermissionCure);
      this.reporter.plan(
        rootCausesFirst([...this.#quarantined, ...others, ...unenforcedDefaults(this.config)]),
      );
      return (this.session = session);
    } catch (error) {
      await session.stop();
      if (!session.crash?.culprit) {
        if (error instanceof PlugError && error.diagnostics)
          this.reporter.plan(error.diagnostics.map(asDiagnostic));
        throw error;
      }
      const reason = quarantineDiagnostic(session.crash, 1);
      const isRepeat = this.#quarantined.some(({ id, file }) => id === reason.id && file === reason.file);
      if (this.config.strict || isRepeat) throw toError(reason);
      this.#quarantined.push(reason);
      return this.#launch();
    }
  }

  #onCrash(crash: Crash, diagnostic: Diagnostic): void {
    const { autoRestart } = this.config;
    if (autoRestart && !this.#disposal) this.#restartAfter(crash, autoRestart);
    this.reporter.report(diagnostic);
  }

  #restartAfter(crash: Crash, { delay, maxDelay, maxCrashes }: Required<AutoRestart>): void {
    const culprit = crash.culprit?.id ?? crash.culprit?.file;
    const count = (this.#crashCounts.get(culprit) ?? 0) + 1;
    this.#crashCounts.set(culprit, count);
    if (culprit !== undefined && count >= maxCrashes)
      this.#quarantined.push(quarantineDiagnostic(crash, count));

    const now = performance.now();
    this.#crashTimes = [...this.#crashTimes.filter((each) => now - each < crashWindow), now].slice(-32);
    const wait = Math.min(delay * 2 ** (this.#crashTimes.length - 1), maxDelay);
    const { signal } = (this.#backOff = new AbortController());

    this.#replace(async () => {
      await setTimeout(wait, undefined, { signal }).catch(ignore);
      this.reporter.withdraw(({ code }) => code !== 'DOMAIN_CRASHED' && code !== 'TIMEOUT');
    }).catch((cause: unknown) => {
      if (this.#disposal) return;
      const problem = `The domain could not be restarted: ${messageOf(cause)}`;
      this.reporter.report(
        diagnose({}, { code: 'DOMAIN_CRASHED', problem, cure: 'Fix that, then call restart().', cause }),
      );
    });
  }
}
