import { PlugError } from '../../decorators/plug-error.js';
import { arrayOf, check } from '../../decorators/rules.js';
import { aProvision, type Provision } from '../catalog/provision.js';
import type { Generation } from './generation.js';
import { Owner } from './owner.js';
import { BaseResolver } from './resolver.js';
import type { Succession } from './succession.js';

const provisions = arrayOf(aProvision);

export class PlugScope extends BaseResolver {
  readonly #began: Generation;
  readonly #succession: Succession;
  #disposal: Promise<void> | undefined;

  constructor(generation: Generation, succession: Succession, provide: readonly Provision[] | undefined) {
    super(generation, new Owner(generation.runtime, 'scope'));
    if (provide !== undefined) {
      check('createScope(): its argument', provide, provisions);
      for (const each of provide) this.#give(each);
    }
    this.#began = generation;
    this.#succession = succession;
    generation.openScopes++;
  }

  dispose(): Promise<void> {
    return (this.#disposal ??= this.#close());
  }

  async #close(): Promise<void> {
    const { owner } = this;
    owner.isClosed = true;
    if (!owner.isIdle) await Owner.close([owner]);
    if (--this.#began.openScopes === 0) void this.#succession.drain();
  }

  #give({ '~provision': maker, token, create }: Provision): void {
    const listing = this.generation.list(token, 'one');
    const binding = listing.bindings.length === 1 ? listing.bindings[0]?.core : undefined;
    if (maker !== 'host' || binding?.lifetime !== 'scoped') {
      const { name } = listing.token;
      const cure = `Pass provide: [perScope(${name})] to discover(), and value(${name}, ...) here.`;
      throw new PlugError(
        'INVALID_OPTION',
        `createScope(): ${name} is not a value that a scope can be given. ${cure}`,
      );
    }
    (this.owner.slots ??= new Map()).set(binding, { state: 'filled', content: create([]) });
  }
}
