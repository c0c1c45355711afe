import { markAsWrapper, type Lifetime } from '../../decorators/declaration.js';
import { Binding } from './binding.js';
import { Fault } from './errors.js';
import type { Owner } from './owner.js';
import { andThen, attempt } from './pending.js';

const shortestFirst: readonly Lifetime[] = ['transient', 'scoped', 'singleton'];

/** One wrapper around one implementation. If the wrapper fails, the implementation serves unwrapped, unless `strict`. */
export class Layer extends Binding {
  readonly wrapper: Binding;
  readonly inner: Binding;

  constructor(wrapper: Binding, inner: Binding) {
    super(wrapper.place);
    this.wrapper = wrapper;
    this.inner = inner;
    this.lifetime = shortestFirst.find((each) => each === wrapper.lifetime || each === inner.lifetime)!;
  }

  override get rank(): number {
    // Above the two that it is made of, and below the next whole rank, which its users have at the least.
    const below = Math.max(this.wrapper.rank, this.inner.rank);
    return (below + Math.floor(below) + 1) / 2;
  }

  override get core(): Binding {
    return this.inner.core;
  }

  override get parts(): readonly Binding[] {
    return [...this.inner.parts, this.wrapper];
  }

  override get isRetired(): boolean {
    return this.wrapper.isRetired || this.inner.isRetired;
  }

  protected override build(owner: Owner, wait: boolean): unknown {
    return andThen(this.inner.obtain(owner, wait), (inner) =>
      attempt(
        () =>
          andThen(super.build(owner, wait, inner), (outer) => (markAsWrapper(outer as object, inner), outer)),
        (error) => {
          if (error instanceof Fault && !this.runtime.strict) return inner;
          throw error;
        },
      ),
    );
  }
}
