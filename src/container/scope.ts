import { PlugError } from '../../decorators/plug-error.js';
import { arrayOf, check } from '../../decorators/rules.js';
import { aProvision, type Provision } from '../catalog/provision.js';
import type { Scope } from './api.js';
import type { BindingTable } from './binding-table.js';
import { DisposalScope, type DisposalRoot } from './disposal-scope.js';
import { BaseResolver } from './resolver.js';

const provisions = arrayOf(aProvision);

export class PlugScope extends BaseResolver implements Scope {
  readonly #firstTable: BindingTable;
  #disposal: Promise<void> | undefined;

  constructor(table: BindingTable, root: DisposalRoot, provide: readonly Provision[] | undefined) {
    super(table, new DisposalScope(root, 'scope'));
    if (provide !== undefined) {
      check('createScope(): its argument', provide, provisions);
      for (const each of provide) this.#give(each);
    }
    this.#firstTable = table;
    table.openScopes++;
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#close());
  }

  async #close(): Promise<void> {
    const { scope } = this;
    scope.isClosed = true;
    if (!scope.isIdle) await DisposalScope.close([scope]);
    if (--this.#firstTable.openScopes === 0) this.#firstTable.onUnused?.();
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
    (this.scope.slots ??= new Map()).set(binding, { state: 'filled', content: create([]) });
  }
}
