import { isClass } from '../catalog/class-shape.js';
import { withoutExtension, type ImportableModule } from '../catalog/module.js';
import type { Sources } from './sources.js';

/** The option `modules` as importables. A record's keys are taken as paths; an array's items are numbered. */
export function listModules(
  modules: NonNullable<Sources['modules']>,
  prefix: string = 'modules/',
): ImportableModule[] {
  if (Array.isArray(modules)) {
    const width = String(modules.length - 1).length;
    return modules.map((item, index) => importable(item, prefix + String(index).padStart(width, '0')));
  }
  return Object.entries(modules).map(([key, item]) => {
    const file = key.replaceAll('\\', '/').replace(/^\.?\//, '');
    return importable(item, withoutExtension(file), file);
  });
}

function importable(item: unknown, name: string, file?: string): ImportableModule {
  // In a namespace, since a promise would call a static `then`.
  if (isClass(item)) return { name, file, loneClass: item, import: async () => ({ default: item }) };
  return { name, file, import: async () => (typeof item === 'function' ? item() : item) };
}
