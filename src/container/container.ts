import type { Token } from '../../decorators/contract.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { toOneError } from '../catalog/diagnostic.js';
import type { Provision } from '../catalog/provision.js';
import { arrange } from '../plan/ordering.js';
import type { Plan } from '../plan/plan.js';
import type { Binding } from './binding.js';
import { Generation } from './generation.js';
import { Owner } from './owner.js';
import { BaseResolver } from './resolver.js';
import type { Runtime } from './runtime.js';
import { PlugScope } from './scope.js';
import { startUp } from './start-up.js';
import { Succession } from './succession.js';

/** Builds, starts and stops the instances of a plan. Its public type is `BaseContainer` in api.ts. */
export abstract class PlugContainer extends BaseResolver {
  readonly #runtime: Runtime;
  protected readonly succession: Succession;
  #disposal: Promise<void> | undefined;

  constructor(plan: Plan, runtime: Runtime) {
    super(new Generation(plan, runtime), new Owner(runtime, 'container'));
    this.#runtime = runtime;
    this.succession = new Succession(this.owner);
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.#runtime.reporter.diagnostics;
  }

  /** Reports the plan's diagnostics and starts what must start. Under `strict`, an error stops it all again. */
  async start(): Promise<void> {
    const { generation, owner } = this;
    const { peer, reporter, strict, onDemand } = this.#runtime;
    reporter.plan(generation.plan.diagnostics);
    peer?.show(generation, owner);
    // `strict` promises to find every fault now, and a peer cannot skip a plug that fails when it is asked for.
    const buildsAll = strict || peer !== undefined;
    if (!onDemand)
      await startUp(
        generation,
        generation.plan.steps,
        owner,
        ({ entry }) => buildsAll || entry.starts === true,
      );
    peer?.show(generation, owner);

    const errors = this.diagnostics.filter((each) => each.severity === 'error');
    if (!strict || errors.length === 0) return;
    await this.dispose();
    throw toOneError(
      `Start-up found ${errors.length === 1 ? 'an error' : `${errors.length} errors`}:`,
      errors,
    );
  }

  plugs(token?: Token): readonly PlugInfo[] {
    this.owner.assertOpen();
    const { generation } = this;
    const bindings: readonly Binding[] =
      token === undefined
        ? arrange(generation.plan.steps.filter(({ entry }) => entry.kind === 'plug')).map((step) =>
            generation.bindingOf(step),
          )
        : this.list(token, 'all').bindings.filter(({ core }) => core.entry.kind === 'plug');
    return Object.freeze(bindings.map((each) => each.info));
  }

  createScope(provide?: readonly Provision[]): PlugScope {
    this.owner.assertOpen();
    return new PlugScope(this.generation, this.succession, provide);
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#stopAll());
  }

  /** Makes `next` the generation that serves. What it replaces stops once no open scope can reach it. */
  protected commit(next: Generation): Promise<void> {
    const { peer, reporter } = this.#runtime;
    const earlier = this.generation;
    next.takeOver();
    this.generation = next;
    reporter.plan(next.plan.diagnostics);
    peer?.show(next, this.owner);
    return this.succession.follow(earlier, next);
  }

  /** Resolves when nothing will call `commit` any more. */
  protected abstract finishChanges(): Promise<void>;

  async #stopAll(): Promise<void> {
    const runtime = this.#runtime;
    runtime.isDisposed = true;
    for (const each of [this.generation, ...this.succession.generations]) each.forgetLookups();
    await this.finishChanges();
    const scopes = [...runtime.owners].filter((each) => each.kind === 'scope');
    await Promise.all(scopes.map((each) => Owner.close([each])));
    await this.succession.end();
    await Owner.close([...runtime.owners]);
    runtime.peer?.withdraw();
  }
}
