import { probe } from '../../catalog/foreign.js';

/** What Nest looks for on every provider. plugwell starts and stops the plugs, and a forwarder is no promise. */
const probedByNest = new Set<PropertyKey>([
  'then',
  'onModuleInit',
  'onApplicationBootstrap',
  'onModuleDestroy',
  'beforeApplicationShutdown',
  'onApplicationShutdown',
]);

export interface Forwarded {
  /** Gets the instance, and starts it if need be. */
  current(): object;
  isStarted(): boolean;
}

/**
 * Nest keeps what it injected for good, and injects it before any plug has started. So it gets this proxy, which
 * passes each use on to the current instance. `blank` says what it looks like until then: an array, a function
 * or an instance of the token.
 */
export function forwarder(blank: object, { current, isStarted }: Forwarded): object {
  // Nest's explorers inspect every provider, which must neither start a plug early nor fail for want of one.
  const inspected = (): object => (isStarted() && probe(current)) || blank;
  const methodOf =
    (key: PropertyKey) =>
    (...args: unknown[]): unknown => {
      const instance = current();
      return Reflect.apply(Reflect.get(instance, key), instance, args);
    };

  return new Proxy(blank, {
    get(_blank, key) {
      if (probedByNest.has(key)) return undefined;
      if (key === 'constructor') return inspected().constructor;
      if (!isStarted() && isMethod(blank, key)) return methodOf(key);
      const instance = current();
      return isMethod(instance, key) ? methodOf(key) : Reflect.get(instance, key);
    },
    set: (_blank, key, value) => Reflect.set(current(), key, value),
    has: (_blank, key) => Reflect.has(current(), key),
    deleteProperty: (_blank, key) => Reflect.deleteProperty(current(), key),
    apply: (_blank, self, args) => Reflect.apply(current() as () => unknown, self, args),
    getPrototypeOf: () => Reflect.getPrototypeOf(inspected()),
    ownKeys: () => Reflect.ownKeys(inspected()),
    getOwnPropertyDescriptor(_blank, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(inspected(), key);
      // A proxy may not call a property fixed unless its target has it so, as an array has its length.
      const isLength = key === 'length' && Array.isArray(blank);
      return descriptor && { ...descriptor, ...(isLength ? { writable: true } : { configurable: true }) };
    },
  });
}

/** A method must get the instance itself for `this`, or its private fields would be missing. */
function isMethod(holder: object, key: PropertyKey): boolean {
  if (Object.hasOwn(holder, key)) return false;
  for (let each = Reflect.getPrototypeOf(holder); each; each = Reflect.getPrototypeOf(each)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(each, key);
    if (descriptor) return typeof descriptor.value === 'function';
  }
  return false;
}
