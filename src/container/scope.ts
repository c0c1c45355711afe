import { PlugError } from '../../decorators/plug-error.js';
import { aFunction, arrayOf, check } from '../../decorators/rules.js';
import { aProvision, type Provision } from '../catalog/provision.js';
import type { Scope } from './api.js';
import { DisposalScope, type DisposalRoot } from './disposal-scope.js';
import { mayHaveHooks } from './hooks.js';
import type { Bindings } from './interfaces.js';
import { BaseResolver } from './resolver.js';
import { leaveToHost } from './start-once.js';

const provisions = arrayOf(aProvision);

export class PlugScope extends BaseResolver implements Scope {
  readonly #firstTable: Bindings;
  #disposal: Promise<void> | undefined;

  constructor(table: Bindings, root: DisposalRoot, provide: readonly Provision[] | undefined) {
    super(table, new DisposalScope(root, 'scope'));
    this.scope.resolver = this;
    if (provide !== undefined) {
      check('createScope(): its argument', provide, provisions);
      for (const each of provide) this.#give(each);
    }
    this.#firstTable = table;
    table.hold();
  }

  run<T>(work: () => T): T {
    this.scope.assertOpen();
    check('scope.run(): its argument', work, aFunction);
    const { AsyncStorage } = this.table.options;
    if (!AsyncStorage) {
      const problem = 'scope.run() needs Node: a browser cannot follow a scope across an await.';
      throw new PlugError(
        'INVALID_OPTION',
        `${problem} Pass the scope along, and use its own resolve() and calls().`,
      );
    }
    return (this.scope.root.running ??= new AsyncStorage()).run(this, work);
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#close());
  }

  async #close(): Promise<void> {
    const { scope } = this;
    scope.isClosed = true;
    if (!scope.isIdle) await DisposalScope.close([scope]);
    this.#firstTable.release();
  }

  #give({ '~provision': maker, token, create }: Provision): void {
    const found = this.table.lookUp(token, 'one');
    const binding = found.bindings.length === 1 ? found.bindings[0]?.core : undefined;
    if (maker !== 'host' || binding?.lifetime !== 'scoped') {
      const { name } = found.token;
      const cure = `Pass provide: [perScope(${name})] to discover(), and value(${name}, ...) here.`;
      throw new PlugError(
        'INVALID_OPTION',
        `createScope(): ${name} is not a value that a scope can be given. ${cure}`,
      );
    }
    const content = create([]);
    if (mayHaveHooks(content)) leaveToHost(content, this.scope);
    (this.scope.slots ??= new Map()).set(binding, { state: 'filled', content });
  }
}
