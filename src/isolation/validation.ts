import type { Diagnostic } from '../../decorators/plug-error.js';
import { aLifetime } from '../../decorators/plug.js';
import { isRecord } from '../../decorators/rules.js';
import { printable } from '../catalog/diagnostic.js';
import type { Subject } from '../catalog/trace.js';
import type { Compile } from '../loader/compiler.js';
import type { Obtained, Started } from './protocol.js';

// Plugs can reach the domain's end of the wire, so the host checks the shape of all that it keeps or acts on.

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === 'string';
const number: Test = (value) => typeof value === 'number';
const among =
  (...choices: unknown[]): Test =>
  (value) =>
    choices.includes(value);
const maybe =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const list =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.findIndex((each) => !test(each)) < 0;
const shape = (parts: Readonly<Record<string, Test>>): Test => {
  const tests = Object.entries(parts);
  return (value) => isRecord(value) && tests.every(([name, test]) => test(value[name]));
};

const subject = { id: maybe(text), file: maybe(text) };
const token = shape({
  key: text,
  name: text,
  version: maybe(text),
  members: maybe(list(text)),
  formerly: maybe(list(text)),
});
const entry = shape({
  key: text,
  id: text,
  kind: among('plug', 'service', 'provided'),
  file: maybe(text),
  displayName: text,
  description: maybe(text),
  version: maybe(text),
  metadata: maybe(isRecord),
  lifetime: aLifetime[1],
  order: maybe(number),
  before: maybe(list(text)),
  after: maybe(list(text)),
  contracts: list(token),
  bases: list(text),
  members: list(text),
  fields: maybe(list(text)),
  needs: list(shape({ kind: text, token: maybe(token) })),
});
const diagnostic = shape({
  ...subject,
  code: (value) => typeof value === 'string' && /^[A-Z_]+$/.test(value),
  severity: among('error', 'warning', 'info'),
  message: text,
});
const states: Test = (value) => value instanceof Map && [...value.values()].every(among('started', 'failed'));
const instance = shape({ target: number, methods: list(text), fields: list(text) });

function checked<T>(what: string, test: Test): (value: unknown) => T {
  return (value) => {
    if (!test(value)) throw new TypeError(`It is not ${what}.`);
    return value as T;
  };
}

export const asSubject = checked<Subject>('a plug or a file', shape(subject));
export const asStarted = checked<Started>(
  'a catalog',
  shape({ entries: list(entry), diagnostics: Array.isArray, states }),
);
export const asObtained = checked<Obtained>(
  'a list of instances',
  shape({ instances: list(maybe(instance)), states }),
);

export const asCompileArguments = checked<Parameters<Compile>>(
  'a file to compile',
  shapeOfArray([text, text, among('module', 'commonjs'), maybe(isRecord)]),
);

/** A request or an answer of birpc's. */
export const asCall = checked<{ readonly t: 'q' | 's' }>('a call', (value) => {
  const { t, i, m, a } = value as Record<string, unknown>;
  return t === 'q' ? text(m) && Array.isArray(a) && maybe(text)(i) : t === 's' && text(i);
});

export function asDiagnostic(value: unknown): Diagnostic {
  const { code, severity, message, file, id, cause } = checked<Diagnostic>('a diagnostic', diagnostic)(value);
  const parts = { code, severity, message: message.split('\n').map(printable).join('\n'), file, id, cause };
  return Object.freeze(
    Object.fromEntries(Object.entries(parts).filter(([, each]) => each !== undefined)),
  ) as never;
}

function shapeOfArray(tests: readonly Test[]): Test {
  return (value) => Array.isArray(value) && tests.every((test, at) => test(value[at]));
}
