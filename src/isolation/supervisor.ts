import { setTimeout } from 'node:timers/promises';
import { PlugError, type Diagnostic } from '../../decorators/plug-error.js';
import { diagnose, messageOf, toError } from '../catalog/diagnostic.js';
import { ignore } from '../container/pending.js';
import { Reporter } from '../container/reporter.js';
import { nodePlatform } from '../host/node-platform.js';
import { setAside, type Crash } from './crash.js';
import { launch } from './setup.js';
import type { AutoRestart, Charter } from './options.js';
import type { Run } from './session.js';
import type { Services } from './services.js';
import { asDiagnostic } from './validation.js';

/** Crashes older than this no longer lengthen the wait for a restart. */
const memoryOfCrashes = 60_000;

/** Keeps one run serving: starts it, replaces it when asked or after a crash, and stops it. */
export class Supervisor {
  readonly reporter: Reporter;
  /** The last one that started. It may have ended since. */
  run!: Run;
  readonly #charter: Charter;
  readonly #services: Services;
  /** The latest start that is under way. Calls wait for it. */
  #coming: Promise<Run> | undefined;
  #backOff: AbortController | undefined;
  #aside: Diagnostic[] = [];
  #crashTimes: number[] = [];
  readonly #crashCounts = new Map<string | undefined, number>();
  #disposal: Promise<void> | undefined;

  constructor(charter: Charter, services: Services) {
    this.#charter = charter;
    this.#services = services;
    this.reporter = new Reporter(charter.onDiagnostic, nodePlatform.warn);
  }

  assertOpen(): void {
    if (this.#disposal)
      throw new PlugError(
        'DISPOSED',
        'This domain is disposed. Finish all use of it before calling dispose().',
      );
  }

  /** The run to call. Given an id, it throws if that plug is set aside. */
  readonly reach = (id?: string): Run | Promise<Run> => {
    this.assertOpen();
    if (this.#coming) return this.#coming.then(() => this.reach(id));
    const reason = id === undefined ? undefined : this.#aside.find((each) => each.id === id);
    if (reason) throw toError(reason);
    return this.run;
  };

  /** Gives every plug a new chance. */
  async restart(): Promise<void> {
    this.assertOpen();
    this.#backOff?.abort();
    await this.#replace(() => {
      this.#aside = [];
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
    await this.#coming?.catch(ignore);
    await this.run?.stop();
    await this.#services.dispose();
  }

  #replace(prepare: () => unknown): Promise<Run> {
    const earlier = this.#coming;
    const coming = (async () => {
      await earlier?.catch(ignore);
      await prepare();
      await this.run?.stop();
      this.assertOpen();
      return this.#launch();
    })().finally(() => {
      if (this.#coming === coming) this.#coming = undefined;
    });
    return (this.#coming = coming);
  }

  async #launch(): Promise<Run> {
    try {
      const { run, diagnostics } = await launch(this.#charter, this.#services, this.#aside, {
        onDiagnostic: (diagnostic) => this.reporter.report(diagnostic),
        onCrash: (crash, diagnostic) => this.#onCrash(crash, diagnostic),
      });
      this.reporter.plan(diagnostics);
      return (this.run = run);
    } catch (error) {
      if (error instanceof PlugError && error.diagnostics)
        this.reporter.plan(error.diagnostics.map(asDiagnostic));
      throw error;
    }
  }

  #onCrash(crash: Crash, diagnostic: Diagnostic): void {
    const { autoRestart } = this.#charter;
    if (autoRestart && !this.#disposal) this.#restartAfter(crash, autoRestart);
    this.reporter.report(diagnostic);
  }

  #restartAfter(crash: Crash, { delay, maxDelay, maxCrashes }: Required<AutoRestart>): void {
    const culprit = crash.culprit?.id ?? crash.culprit?.file;
    const count = (this.#crashCounts.get(culprit) ?? 0) + 1;
    this.#crashCounts.set(culprit, count);
    if (culprit !== undefined && count >= maxCrashes) this.#aside.push(setAside(crash, count));

    const now = performance.now();
    this.#crashTimes = [...this.#crashTimes.filter((each) => now - each < memoryOfCrashes), now].slice(-32);
    const wait = Math.min(delay * 2 ** (this.#crashTimes.length - 1), maxDelay);
    const { signal } = (this.#backOff = new AbortController());

    this.#replace(async () => {
      await setTimeout(wait, undefined, { signal }).catch(ignore);
      this.reporter.withdraw(({ code }) => code !== 'DOMAIN_CRASHED' && code !== 'TIMEOUT');
    }).catch((cause: unknown) => {
      if (this.#disposal) return;
      const problem = `The domain could not be restarted: ${messageOf(cause)}`;
      this.reporter.report(
        diagnose({}, { code: 'DOMAIN_CRASHED', problem, cure: 'Mend that, then call restart().', cause }),
      );
    });
  }
}
