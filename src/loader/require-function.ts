import { Module, createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** How a `require` that stands in `parent` finds and loads modules. */
export interface RequireAccess {
  require(specifier: string, parent: string): unknown;
  resolve(specifier: string, parent: string): string;
  /** Has the next `require` of the file read it again. */
  forget(file: string): void;
}

/** The `require` of a file that plugwell evaluates. */
export function requireFor(parent: string, access: RequireAccess): NodeJS.Require {
  const native = createRequire(parent);
  // Node has the say over `paths`, and the error for an argument of the wrong type.
  const resolve = (specifier: string, options?: { paths?: string[] }): string =>
    options?.paths || typeof specifier !== 'string'
      ? native.resolve(specifier, options)
      : access.resolve(specifier, parent);
  const require = (specifier: string): unknown =>
    specifier && typeof specifier === 'string' ? access.require(specifier, parent) : native(specifier);
  const cache = new Proxy(native.cache, {
    deleteProperty(target, key) {
      access.forget(String(key));
      return Reflect.deleteProperty(target, key);
    },
  });
  return Object.assign(require, native, { cache, resolve: Object.assign(resolve, native.resolve) });
}

export function isNodeModule(target: string): boolean {
  return target === 'node:module' || target === 'module';
}

/** `node:module` for a reloadable file. With Node's own `createRequire`, what it requires would never be reloaded. */
export function nodeModuleFor(access: RequireAccess): object {
  const ours = (from: string | URL): NodeJS.Require => {
    // It throws for a relative path.
    createRequire(from);
    const parent = path.isAbsolute(String(from)) ? String(from) : fileURLToPath(from);
    return requireFor(/[\\/]$/.test(parent) ? path.join(parent, 'noop.js') : parent, access);
  };
  return new Proxy(Module, {
    get: (target, key) => (key === 'createRequire' ? ours : Reflect.get(target, key)),
    getOwnPropertyDescriptor(target, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(target, key);
      return key === 'createRequire' ? { ...descriptor, value: ours } : descriptor;
    },
  });
}
