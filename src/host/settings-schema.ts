import type { Entry } from '../catalog/entry.js';
import { jsonSchemaOf } from '../catalog/settings.js';
import type { LoadedCatalog } from './loaded-catalog.js';

/** The JSON Schema of an entry's settings, whether or not the plan took it. Each call gives a copy of its own. */
export async function settingsSchemaOf(
  loaded: LoadedCatalog,
  entry: Entry,
): Promise<Record<string, unknown> | undefined> {
  const factory = loaded.factoryOf(entry);
  return factory ? jsonSchemaOf(factory.schema) : loaded.stored?.settingsSchemaOf(entry);
}
