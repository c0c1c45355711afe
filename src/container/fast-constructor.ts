import type { Recipe } from '../catalog/linker.js';
import type { Binding } from './binding.js';
import { Refusal } from './errors.js';
import type { Input } from './inputs.js';
import type { Owner } from './owner.js';

export type Getter = (owner: Owner) => unknown;

/**
 * A closure that builds a class with no injected fields, when there is nothing to wait for. The common
 * arities are spelled out, because an array of arguments costs more than the construction itself.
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
  const [a, b, c, d, ...rest] = sources;
  const arity = sources.length;
  const channel = binding.runtime.channels.construct;

  return (owner) => {
    if (channel.hasSubscribers) return binding.obtain(owner, false);
    let hasArguments = false;
    try {
      const first = a && take(a, owner);
      const second = b && take(b, owner);
      const third = c && take(c, owner);
      const fourth = d && take(d, owner);
      const others = arity > 4 ? takeAll(rest, owner) : undefined;
      hasArguments = true;
      if (arity === 0) return new Type();
      if (arity === 1) return new Type(first);
      if (arity === 2) return new Type(first, second);
      if (arity === 3) return new Type(first, second, third);
      if (arity === 4) return new Type(first, second, third, fourth);
      return new Type(first, second, third, fourth, ...others!);
    } catch (error) {
      // A refusal that the constructor itself ran into is the plug's fault, not the caller's.
      throw error instanceof Refusal && !hasArguments ? error : binding.blame(error);
    }
  };
}

export type Source = Pick<Binding, 'value' | 'get'>;

export function take(source: Source, owner: Owner): unknown {
  const { value } = source;
  return value === undefined ? source.get(owner) : value;
}

/** Apart, because a closure over `owner` would cost every construction an allocation. */
function takeAll(sources: readonly Source[], owner: Owner): unknown[] {
  return sources.map((each) => take(each, owner));
}
