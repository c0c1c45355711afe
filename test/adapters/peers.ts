import 'reflect-metadata';
import * as inversify6 from 'inversify';
import * as inversify6Oldest from 'inversify6-oldest';
import * as inversify7 from 'inversify7';
import * as inversify7Oldest from 'inversify7-oldest';
import * as inversify8 from 'inversify8';
import * as inversify8Oldest from 'inversify8-oldest';
import { inversifyAdapter } from 'plugwell/inversify';
import { tsyringeAdapter } from 'plugwell/tsyringe';
import * as tsyringe4 from 'tsyringe';
import * as tsyringeOldest from 'tsyringe-oldest';
import { expect } from 'vitest';

/** Applies decorators as a compiler does: those of the parameters first. */
function decorate(injectable, cls, parameters) {
  parameters.forEach((decorators, at) => [decorators].flat().forEach((each) => each(cls, undefined, at)));
  injectable()(cls);
  return cls;
}

const tsyringeOf = (version, tsyringe) => ({
  name: `tsyringe ${version}`,
  lib: tsyringe,
  adapter: tsyringeAdapter,
  create: (parent = tsyringe.container) => parent.createChildContainer(),
  /** A container that builds classes that nobody registered. */
  createAutomatic: () => tsyringe.container.createChildContainer(),
  injectable: (cls, ...parameters) => decorate(tsyringe.injectable, cls, parameters),
  inject: tsyringe.inject,
  injectAll: tsyringe.injectAll,
  injectOptional: (token) => tsyringe.inject(token, { isOptional: true }),
  /** Optional parameters came with 4.9. */
  lacksOptional: tsyringe.inject.length < 2,
  value: (host, token, value) => host.registerInstance(token, value),
  singleton: (host, token, cls) => host.registerSingleton(token, cls),
  transient: (host, token, cls) => host.register(token, { useClass: cls }),
  alias: (host, token, target) => host.register(token, { useToken: target }),
  has: (host, token) => host.isRegistered(token),
  get: (host, token) => host.resolve(token),
  getAll: (host, token) => host.resolveAll(token),
});

function inversifyOf(version, lib) {
  const major = parseInt(version);
  return {
    name: `inversify ${version}`,
    major,
    lib,
    adapter: inversifyAdapter,
    create: (parent) => (parent && major === 6 ? parent.createChild() : new lib.Container({ parent })),
    createAutomatic: () => new lib.Container(major === 6 ? { autoBindInjectable: true } : { autobind: true }),
    injectable: (cls, ...parameters) => decorate(lib.injectable, cls, parameters),
    inject: lib.inject,
    injectAll: lib.multiInject,
    injectOptional: (token) => [lib.inject(token), lib.optional()],
    value: (host, token, value) => host.bind(token).toConstantValue(value),
    singleton: (host, token, cls) => host.bind(token).to(cls).inSingletonScope(),
    transient: (host, token, cls) => host.bind(token).to(cls),
    alias: (host, token, target) => host.bind(token).toService(target),
    named: (binding, name) => (major === 6 ? binding.whenTargetNamed(name) : binding.whenNamed(name)),
    getNamed: (host, token, name) => (major === 6 ? host.getNamed(token, name) : host.get(token, { name })),
    has: (host, token) => host.isCurrentBound(token),
    get: (host, token) => host.get(token),
    getAll: (host, token) => host.getAll(token),
  };
}

export const tsyringePeer = tsyringeOf('4', tsyringe4);

/** The newest and the oldest version of each range in peerDependencies. */
export const inversifyPeers = [
  inversifyOf('6', inversify6),
  inversifyOf('6.1.6', inversify6Oldest),
  inversifyOf('7', inversify7),
  inversifyOf('7.10.0', inversify7Oldest),
  inversifyOf('8', inversify8),
  inversifyOf('8.0.0', inversify8Oldest),
];
export const peers = [tsyringePeer, tsyringeOf('4.4.0', tsyringeOldest), ...inversifyPeers];

export const namesOf = (instances) => instances.map((each) => each.constructor.name);

/** The very same instances, in the same order. */
export function expectSame(actual, expected) {
  expect(namesOf(actual)).toEqual(namesOf(expected));
  actual.forEach((each, at) => expect(each).toBe(expected[at]));
}

/** A class of that name that keeps its arguments and counts its instances. */
export function recorder(name, Base = class {}) {
  const cls = class extends Base {
    static built = 0;
    constructor(...args) {
      super();
      this.args = args;
      cls.built++;
    }
  };
  return Object.defineProperty(cls, 'name', { value: name });
}
