import type { Recipe } from '../catalog/linker.js';
import type { Binding } from './binding.js';
import { Refusal } from './errors.js';
import type { Input } from './inputs.js';
import type { Owner } from './owner.js';

type Getter = (owner: Owner) => unknown;

/**
 * A closure that builds a transient with no hooks and no injected fields. The common arities are spelled
 * out, because an array of arguments costs more than the construction itself.
 */
export function fastConstructor(
  binding: Binding,
  recipe: Recipe,
  inputs: readonly Input[],
): Getter | undefined {
  if (recipe.maker !== 'class' || recipe.arity !== inputs.length) return undefined;
  const Type = recipe.type as unknown as new (...values: unknown[]) => unknown;
  const sources = inputs.map(
    (input) => input.source ?? { value: undefined, get: (owner: Owner) => input.obtain(owner, false) },
  );
  const [a, b, c, d] = sources as [Source, Source, Source, Source];
  const channel = binding.runtime.channels.construct;

  return (owner) => {
    if (channel.hasSubscribers) return binding.obtain(owner, false);
    try {
      switch (sources.length) {
        case 0:
          return new Type();
        case 1:
          return new Type(take(a, owner));
        case 2:
          return new Type(take(a, owner), take(b, owner));
        case 3:
          return new Type(take(a, owner), take(b, owner), take(c, owner));
        case 4:
          return new Type(take(a, owner), take(b, owner), take(c, owner), take(d, owner));
        default:
          return new Type(...sources.map((each) => take(each, owner)));
      }
    } catch (error) {
      throw error instanceof Refusal ? error : binding.blame(error);
    }
  };
}

export type Source = Pick<Binding, 'value' | 'get'>;

export function take(source: Source, owner: Owner): unknown {
  const { value } = source;
  return value === undefined ? source.get(owner) : value;
}
