import type { SchemaIssue } from '../../decorators/schema.js';
import { leftOut, messageOf, quote } from './diagnostic.js';
import type { Entry } from './entry.js';
import type { TokenRegistry } from './token-registry.js';

export type Settings = Readonly<Record<string, unknown>>;

/**
 * Checks the host's settings for one entry against its schema. Leaves the result in its recipe, or returns
 * a copy of the entry with the fault.
 */
export async function applySettings(entry: Entry, settings: Settings, linker: TokenRegistry): Promise<Entry> {
  const recipe = linker.recipes.get(entry);
  if (!recipe?.schema || entry.fault) return entry;

  const refuse = (problem: string, cause: unknown): Entry => {
    const cure = `Correct settings[${quote(entry.id)}] in the host's options.`;
    return { ...entry, fault: leftOut(entry, { code: 'INVALID_SETTINGS', problem, cure, cause }) };
  };

  try {
    const given = Object.hasOwn(settings, entry.id) ? settings[entry.id] : {};
    const { value, issues } = await recipe.schema['~standard'].validate(given);
    if (issues) return refuse(`its settings are wrong. ${issues.map(describeIssue).join(' ')}`, issues);
    linker.recipes.set(entry, { ...recipe, settings: value });
    return entry;
  } catch (cause) {
    return refuse(`checking its settings threw: ${messageOf(cause)}`, cause);
  }
}

function describeIssue(issue: SchemaIssue): string {
  const key = issue.path?.map((part) => String(typeof part === 'object' ? part.key : part)).join('.');
  return `${key ? `${key}: ` : ''}${messageOf(issue)}`;
}
