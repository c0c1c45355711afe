import type { Schema, SchemaIssue } from '../../decorators/schema.js';
import type { Definition } from './definition.js';
import { leftOut, quote, type Finding } from './diagnostic.js';
import { messageOf, probe, read, timedOut, tryAwait } from './foreign.js';
import { keepSecret, redact } from './redact.js';

export type Settings = Readonly<Record<string, unknown>>;

/** Bounds the message for a long list in which every item is wrong. */
const issuesShown = 20;

/**
 * Checks the host's settings against the plug's schema. Gives a factory that injects the result, or an entry
 * with the fault. Settings hold secrets, so the fault holds none of their values, in its cause either.
 */
export async function applySettings(
  definition: Definition,
  settings: Settings,
  timeout: number,
): Promise<Definition> {
  const { entry, factory } = definition;
  const { schema } = factory;
  if (!schema || entry.fault) return definition;

  const given = Object.hasOwn(settings, entry.id) ? read(settings, entry.id) : {};
  const checked = await tryAwait(async () => {
    const { value, issues } = await schema['~standard'].validate(given);
    return { value, issues: issues?.slice(0, issuesShown).map((each) => withoutValues(each, given)) };
  }, timeout);
  const refuse = (finding: Partial<Finding> & { problem: string }): Definition => {
    const cure = `Correct settings[${quote(entry.id)}] in the host's options.`;
    const fault = leftOut(entry, { code: 'INVALID_SETTINGS', cure, ...finding });
    return { ...definition, entry: { ...entry, fault } };
  };

  if (checked.ok) {
    const { value, issues } = checked.value;
    if (!issues) {
      for (const each of [definition, ...(definition.methods ?? [])]) keepSecret(each.entry, given);
      return { ...definition, factory: { ...factory, settings: value } };
    }
    return refuse({
      problem: `its settings are wrong. ${issues.map(describeIssue).join(' ')}`,
      cause: issues,
    });
  }
  if (checked.error === timedOut) {
    const problem = `checking its settings had not finished after ${timeout} ms.`;
    return refuse({ code: 'TIMEOUT', problem, cure: 'Fix its schema, or raise the option "timeout".' });
  }
  const message = redact(messageOf(checked.error), [given]);
  return refuse({ problem: `checking its settings threw: ${message}`, cause: new Error(message) });
}

function withoutValues(issue: SchemaIssue, given: unknown): SchemaIssue {
  // valibot and arktype quote the value as the steps before the failed one left it, and keep that here.
  const values = [given, read(issue, 'input'), read(issue, 'data')];
  const keys = Array.from(issue.path ?? [], (part) => (typeof part === 'object' ? part.key : part));
  return {
    message: redact(messageOf(issue), values),
    path: keys.map((key) => (typeof key === 'number' ? key : String(key))),
  };
}

function describeIssue({ message, path }: SchemaIssue): string {
  return path?.length ? `${path.join('.')}: ${message}` : message;
}

/** The JSON Schema of what the schema accepts, as plain JSON, if it has Standard JSON Schema and can tell. */
export function jsonSchemaOf(schema: Schema | undefined): Record<string, unknown> | undefined {
  // Without the option, zod gives up on a whole schema for one field that JSON cannot express.
  const convert = (target: string): unknown =>
    schema?.['~standard'].jsonSchema?.input({ target, libraryOptions: { unrepresentable: 'any' } });
  const json = probe(() => convert('draft-2020-12')) ?? probe(() => convert('draft-07'));
  return typeof json === 'object' && json ? probe(() => JSON.parse(JSON.stringify(json))) : undefined;
}
