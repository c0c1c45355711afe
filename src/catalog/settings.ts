import type { SchemaIssue } from '../../decorators/schema.js';
import type { Definition } from './definition.js';
import { leftOut, messageOf, quote } from './diagnostic.js';

export type Settings = Readonly<Record<string, unknown>>;

/** Checks the host's settings against the plug's schema. Gives a factory that injects the result, or an entry with the fault. */
export async function applySettings(definition: Definition, settings: Settings): Promise<Definition> {
  const { entry, factory } = definition;
  if (!factory.schema || entry.fault) return definition;

  const refuse = (problem: string, cause: unknown): Definition => {
    const cure = `Correct settings[${quote(entry.id)}] in the host's options.`;
    const fault = leftOut(entry, { code: 'INVALID_SETTINGS', problem, cure, cause });
    return { entry: { ...entry, fault }, factory };
  };

  try {
    const given = Object.hasOwn(settings, entry.id) ? settings[entry.id] : {};
    const { value, issues } = await factory.schema['~standard'].validate(given);
    if (issues) return refuse(`its settings are wrong. ${issues.map(describeIssue).join(' ')}`, issues);
    return { entry, factory: { ...factory, settings: value } };
  } catch (cause) {
    return refuse(`checking its settings threw: ${messageOf(cause)}`, cause);
  }
}

function describeIssue(issue: SchemaIssue): string {
  const key = issue.path?.map((part) => String(typeof part === 'object' ? part.key : part)).join('.');
  return `${key ? `${key}: ` : ''}${messageOf(issue)}`;
}
