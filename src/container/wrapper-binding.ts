import { markAsWrapper, type Lifetime } from '../../decorators/declaration.js';
import type { DisposalScope } from './disposal-scope.js';
import { PlugFailure } from './errors.js';
import type { Binding } from './interfaces.js';
import { andThen, attempt } from './pending.js';
import { PlugBinding } from './plug-binding.js';

const shortestFirst: readonly Lifetime[] = ['transient', 'scoped', 'singleton'];

/** One wrapper around one implementation. If the wrapper fails, the implementation serves unwrapped, unless `strict`. */
export class WrapperBinding extends PlugBinding {
  readonly #wrapper: Binding;
  readonly #inner: Binding;

  constructor(wrapper: PlugBinding, inner: Binding) {
    super(wrapper.position);
    this.#wrapper = wrapper;
    this.#inner = inner;
    this.plug = inner.plug;
    this.lifetime = shortestFirst.find((each) => each === wrapper.lifetime || each === inner.lifetime)!;
  }

  override get generation(): number {
    return Math.min(this.#wrapper.generation, this.#inner.generation);
  }

  /** Between the ranks of its two parts and the next whole rank, so that it stops after its users and before its parts. */
  override get rank(): number {
    const comparable = [this.#wrapper, this.#inner].filter((each) => each.generation === this.generation);
    const below = Math.max(...comparable.map((each) => each.rank));
    return (below + Math.floor(below) + 1) / 2;
  }

  override get core(): Binding {
    return this.#inner.core;
  }

  override get parts(): readonly Binding[] {
    return [...this.#inner.parts, this.#wrapper];
  }

  override get isRetired(): boolean {
    return this.#wrapper.isRetired || this.#inner.isRetired;
  }

  protected override build(scope: DisposalScope, wait: boolean): unknown {
    return andThen(this.#inner.obtain(scope, wait), (inner) =>
      attempt(
        () =>
          andThen(super.build(scope, wait, inner), (instance) => {
            const outer = this.factory!.expose?.(instance) ?? instance;
            markAsWrapper(outer as object, inner);
            return outer;
          }),
        (error) => {
          if (error instanceof PlugFailure && !this.table.options.strict) return inner;
          throw error;
        },
      ),
    );
  }
}
