import { redactors, type Finding } from './diagnostic.js';
import type { Entry } from './entry.js';
import { messageOf, probe, read } from './foreign.js';

const mask = '***';
/** Anything shorter turns up in ordinary words by chance, and is hidden only where it stands alone. */
const telling = 4;

/** A method's entry outlasts a change of its class's settings, which may be refused, so it remembers several. */
const remembered = 16;
const settingsOf = new WeakMap<Entry, readonly unknown[]>();

/** Keeps the settings out of each later diagnostic about the entry, whose code may quote them in what it throws. */
export function keepSecret(entry: Entry, settings: unknown): void {
  const values = [settings, ...(settingsOf.get(entry) ?? [])].slice(0, remembered);
  settingsOf.set(entry, values);
  redactors.set(entry, (finding) => withoutSecrets(finding, values));
}

/** The cause stays as it was thrown, unless it holds a value. Then a plain error with its stack frames takes its place. */
function withoutSecrets(finding: Finding, values: readonly unknown[]): Finding {
  const { code, problem, cause } = finding;
  if (cause === undefined || code === 'DEPENDENCY_REJECTED') return finding;
  const message = messageOf(cause);
  const redacted = redact(message, values);
  const secrets = textsIn(values).filter((each) => each.length >= telling);
  const held = textsIn([cause, read(cause, 'cause'), read(cause, 'errors')]);
  if (redacted === message && !held.some((text) => secrets.some((each) => text.includes(each))))
    return finding;

  const stack = read(cause, 'stack');
  const frames = (typeof stack === 'string' && stack.match(/^ {4}at .*:\d+\)?$/gm)) || [];
  const plain = Object.assign(new Error(redacted), { stack: [`Error: ${redacted}`, ...frames].join('\n') });
  return { ...finding, problem: problem.replace(message, () => redacted), cause: plain };
}

/** Hides whatever the message quotes of the values or of what they hold: whole, escaped, cut short or in another case. */
export function redact(message: string, values: readonly unknown[]): string {
  const secrets = textsIn(values).toSorted((a, b) => b.length - a.length);
  let text = message;
  for (const secret of secrets) {
    if (!text.toLowerCase().includes(secret)) continue;
    const literal = secret.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    const pattern = secret.length < telling ? `(?<![\\p{L}\\p{N}])${literal}(?![\\p{L}\\p{N}])` : literal;
    text = text.replace(new RegExp(pattern, 'giu'), mask);
  }
  return text.replace(/[^\s"'`(),;]*[^\s"'`(),;.:…]/g, (word) =>
    word.length >= telling && secrets.some((each) => each.includes(word.toLowerCase())) ? mask : word,
  );
}

/** Each way in which a message may spell the primitives in the values, in lower case. */
function textsIn(values: readonly unknown[]): string[] {
  const texts = new Set<string>();
  const seen = new Set(values);
  for (const value of seen) {
    probe(() => {
      if (value === null || value === undefined || typeof value === 'function') return;
      if (typeof value === 'object') {
        const isCollection = value instanceof Map || value instanceof Set;
        const inner = isCollection ? value.values() : ArrayBuffer.isView(value) ? [] : Object.values(value);
        // A getter may make a new object each time, without end.
        if (seen.size < 100_000) for (const each of inner) seen.add(each);
        // A URL, a date or a buffer is quoted as its text.
        if (isCollection || Array.isArray(value) || value.toString === Object.prototype.toString) return;
      }
      const text = String(value).trim().toLowerCase();
      if (text)
        texts
          .add(text)
          .add(JSON.stringify(text).slice(1, -1))
          .add(text.replace(/\s*\n\s*/g, ' '));
    });
  }
  return [...texts];
}
