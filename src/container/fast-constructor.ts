import type { InstanceFactory } from '../catalog/token-registry.js';
import type { Channel } from '../catalog/trace.js';
import type { Binding } from './binding.js';
import { Refusal } from './errors.js';
import type { Input } from './inputs.js';
import type { Owner } from './owner.js';

export type Getter = (owner: Owner) => unknown;

/** What it takes to build one plain class. */
export interface Construction {
  readonly Type: new (...values: unknown[]) => unknown;
  readonly sources: readonly Source[];
  readonly channel: Channel;
  /** Builds it the usual way, which traces. */
  readonly slowly: Getter;
  /** What to throw for an error, which came from the constructor itself if it `hasArguments`. */
  readonly fail: (error: unknown, hasArguments: boolean) => unknown;
}

export type Generate = (construction: Construction) => Getter | undefined;

/** Generating code for a class costs as much as some hundreds of builds. */
const buildsWhenHot = 1000;

/**
 * A closure that builds a class with no injected fields, when there is nothing to wait for. The common
 * arities are spelled out, because an array of arguments costs more than the construction itself.
 * `onHot` is handed a faster one for a class that is built often, if the platform can generate it.
 */
export function fastConstructor(
  binding: Binding,
  recipe: InstanceFactory,
  inputs: readonly Input[],
  onHot: (faster: Getter) => void,
): Getter | undefined {
  if (recipe.maker !== 'class' || recipe.arity !== inputs.length) return undefined;
  const Type = recipe.type as unknown as Construction['Type'];
  const sources = inputs.map(
    (input) => input.source ?? { value: undefined, get: (owner: Owner) => input.obtain(owner, false) },
  );
  const [a, b, c, d, ...rest] = sources;
  const arity = sources.length;
  const { generate, channels } = binding.runtime;
  const channel = channels.construct;
  const slowly: Getter = (owner) => binding.obtain(owner, false);
  // A refusal that the constructor itself ran into is the plug's fault, not the caller's.
  const fail: Construction['fail'] = (error, hasArguments) =>
    error instanceof Refusal && !hasArguments ? error : binding.blame(error);
  let builds = 0;

  return (owner) => {
    if (channel.hasSubscribers) return slowly(owner);
    const faster = ++builds === buildsWhenHot && generate?.({ Type, sources, channel, slowly, fail });
    if (faster) onHot(faster);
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
      throw fail(error, hasArguments);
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
