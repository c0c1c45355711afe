import type { MetadataOf, Token } from '../../decorators/contract.js';
import type { PlugInfo } from '../../decorators/dependency.js';
import type { Diagnostic } from '../../decorators/plug-error.js';
import type { Factories } from '../catalog/definition.js';
import { toOneError } from '../catalog/diagnostic.js';
import type { Provision } from '../catalog/provision.js';
import { arrange } from '../plan/ordering.js';
import type { Plan } from '../plan/plan.js';
import type { BaseContainer, Scope } from './api.js';
import { BindingTable } from './binding-table.js';
import { DisposalScope } from './disposal-scope.js';
import type { Binding, ContainerOptions, Requester } from './interfaces.js';
import { BaseResolver } from './resolver.js';
import { PlugScope } from './scope.js';
import { startUp } from './start-up.js';

/** Builds, starts and stops the instances of a plan. */
export class PlugContainer extends BaseResolver<BindingTable> implements BaseContainer {
  #disposal: Promise<void> | undefined;

  constructor(plan: Plan, factories: Factories, options: ContainerOptions) {
    const root = { options, active: new Set<DisposalScope>(), kept: 0, isDisposed: false };
    super(new BindingTable(plan, factories, options), new DisposalScope(root, 'container'));
    this.scope.root.container = this;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.table.options.reporter.diagnostics;
  }

  /** Reports the plan's diagnostics and starts what must start. Under `strict`, an error stops it all again. */
  async start(): Promise<void> {
    const { table, scope } = this;
    const { external, strict, preparer } = table.options;
    this.use(table);
    if (!preparer) await startUp(table, table.plan.steps, scope, (binding) => this.buildsAtStart(binding));
    external?.publish(this);

    const errors = this.diagnostics.filter((each) => each.severity === 'error');
    if (!strict || errors.length === 0) return;
    await this.dispose();
    throw toOneError(
      `Start-up found ${errors.length === 1 ? 'an error' : `${errors.length} errors`}:`,
      errors,
    );
  }

  /** `strict` promises to find every fault now, and an external resolver cannot skip a plug that fails when asked for. */
  buildsAtStart({ entry }: Binding): boolean {
    const { strict, external, preparer } = this.table.options;
    return entry.starts === true || (!preparer && (strict || external !== undefined));
  }

  /** Answers from this table from now on. Open scopes keep the one that they have. */
  use(table: BindingTable): void {
    table.generation = this.table.generation + 1;
    this.table = table;
    table.options.reporter.plan(table.plan.diagnostics);
    table.options.external?.publish(this);
  }

  plugs<K extends Token = string>(token?: K): readonly PlugInfo<MetadataOf<K>>[] {
    this.scope.assertOpen();
    const { table } = this;
    const bindings: readonly Binding[] =
      token === undefined
        ? arrange(table.plan.steps.filter(({ entry }) => entry.kind === 'plug')).map((step) =>
            table.bindingOf(step),
          )
        : this.lookUp(token, 'all').bindings.filter(({ plug }) => plug.kind === 'plug');
    return Object.freeze(bindings.map((each) => each.info as PlugInfo<MetadataOf<K>>));
  }

  createScope(provide?: readonly Provision[]): Scope {
    this.scope.assertOpen();
    return new PlugScope(this.table, this.scope.root, provide);
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#stopAll());
  }

  protected override get caller(): Requester {
    return (this.scope.root.running?.getStore() as PlugScope | undefined) ?? this;
  }

  async #stopAll(): Promise<void> {
    const { root } = this.scope;
    const { shutdown, external } = this.table.options;
    root.isDisposed = true;
    this.table.forgetResults();
    await shutdown?.beforeScopes();
    const scopes = [...root.active].filter((each) => each.kind === 'scope');
    await Promise.all(scopes.map((each) => DisposalScope.close([each])));
    await shutdown?.afterScopes();
    await DisposalScope.close([...root.active]);
    root.running?.disable();
    external?.close();
  }
}
