import { types } from 'node:util';
import type { Diagnostic } from '../../decorators/plug-error.js';
import { aLifetime } from '../../decorators/plug.js';
import { isRecord, oneOf } from '../../decorators/rules.js';
import { printable } from '../catalog/diagnostic.js';
import type { Subject } from '../catalog/trace.js';
import type { CompileRequest } from '../loader/compile/request.js';
import type { ResolveResult, StartResult } from './protocol.js';
import type { RpcMessage } from './rpc/messages.js';

// A plug can write to the transport itself, so the host validates every message that it keeps or acts on.

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const number: Check = (value) => typeof value === 'number';
const among = (...choices: string[]): Check => oneOf(...choices)[1];
const maybe =
  (test: Check): Check =>
  (value) =>
    value === undefined || test(value);
const list =
  (test: Check): Check =>
  (value) =>
    Array.isArray(value) && value.findIndex((each) => !test(each)) < 0;
const shape = (parts: Readonly<Record<string, Check>>): Check => {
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
const states: Check = (value) => types.isMap(value) && [...value.values()].every(among('started', 'failed'));
const instance = shape({ id: text, target: number, methods: list(text), fields: list(text) });

function validator<T>(what: string, test: Check): (value: unknown) => T {
  return (value) => {
    if (!test(value)) throw new TypeError(`It is not ${what}.`);
    return value as T;
  };
}

export const asSubject = validator<Subject>('a plug or a file', shape(subject));
export const asStartResult = validator<StartResult>(
  'a catalog',
  shape({ entries: list(entry), diagnostics: Array.isArray, states }),
);
export const asResolveResult = validator<ResolveResult>(
  'a list of instances',
  shape({ instances: list(maybe(instance)), states }),
);

export const asCompileRequest = validator<CompileRequest>(
  'a file to compile',
  shape({
    file: text,
    text,
    format: among('module', 'commonjs', 'module-first', 'commonjs-first'),
    options: maybe(isRecord),
  }),
);

const answer = shape({ id: number, value: isRecord });
const rpcMessages: Readonly<Record<RpcMessage['type'], Check>> = {
  call: shape({ id: number, target: number, member: text, args: isRecord, during: number }),
  return: answer,
  throw: answer,
  refuse: shape({ id: number, part: among('arguments', 'result'), what: text, path: list(text) }),
  abort: shape({ target: number, reason: isRecord }),
};

export const asRpcMessage = validator<RpcMessage>('a call', (value) => {
  const { type } = value as RpcMessage;
  return Object.hasOwn(rpcMessages, type) && rpcMessages[type](value);
});

export function asDiagnostic(value: unknown): Diagnostic {
  const { code, severity, message, file, id, cause } = validator<Diagnostic>(
    'a diagnostic',
    diagnostic,
  )(value);
  const parts = { code, severity, message: message.split('\n').map(printable).join('\n'), file, id, cause };
  return Object.freeze(
    Object.fromEntries(Object.entries(parts).filter(([, each]) => each !== undefined)),
  ) as never;
}
