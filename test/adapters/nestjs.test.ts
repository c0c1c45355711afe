import 'reflect-metadata';
import { Inject, Injectable, Module, Optional, Scope } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService, MetadataScanner } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { Plug, contract } from 'plugwell';
import { PlugwellContainer, PlugwellModule, allOf } from 'plugwell/nestjs';
import { expect, onTestFinished, test } from 'vitest';
import { faultsOf, plug, thrownBy } from '../support/plugs.js';
import { project } from '../support/project.js';
import { namesOf, recorder } from './peers.js';

const Greeter = contract('test.Greeter');

function nestModule(metadata, name = 'Feature') {
  const module = recorder(name);
  Module(metadata)(module);
  return module;
}

/** A class of Nest's that injects these tokens. */
function injecting(...tokens) {
  const cls = recorder('Consumer');
  tokens.forEach((token, at) => Inject(token)(cls, undefined, at));
  return cls;
}

const plugwell = (options) => PlugwellModule.forRoot({ onDiagnostic() {}, ...options });

async function compile(metadata, override = (builder) => builder) {
  const app = await override(Test.createTestingModule(metadata)).compile();
  onTestFinished(() => app.close().catch(() => {}));
  return app;
}

const boot = async (...args) => (await compile(...args)).init();

const greeter = (id, options) =>
  plug(
    id,
    Greeter,
    class extends recorder(id) {
      #id = id;
      greet() {
        return [this.#id, ...this.args].join(' ');
      }
    },
    options,
  );

test("plugs inject any module's providers with no list, by plugwell's decorators or Nest's", async () => {
  const Clock = recorder('Clock');
  const Logger = contract('test.Logger');
  const providers = [
    Clock,
    { provide: 'url', useFactory: async () => 'db://here' },
    { provide: Logger, useValue: 'log' },
  ];
  const Ours = plug('ours', [], recorder('Ours'), { inject: [Clock, 'url', contract('test.Logger')] });
  const Theirs = plug('theirs', [], injecting(Clock, 'absent', Ours));
  Optional()(Theirs, undefined, 1);
  Inject('url')(Theirs.prototype, 'url');
  const Lost = plug('lost', [], injecting('absent'));
  const app = await boot({
    imports: [plugwell({ modules: [Ours, Theirs, Lost] }), nestModule({ providers })],
  });
  const container = app.get(PlugwellContainer);

  expect(container.resolve(Ours).args).toEqual([app.get(Clock), 'db://here', 'log']);
  expect({ ...container.resolve(Theirs) }).toEqual({
    args: [app.get(Clock), undefined, container.resolve(Ours)],
    url: 'db://here',
  });
  expect(faultsOf(container)).toEqual(['MISSING_DEPENDENCY lost']);
  expect(Clock.built).toBe(1);
});

test("a plug starts after its dependency's onModuleInit and stops before its onModuleDestroy, wherever that is provided", async () => {
  const calls = [];
  const hooked = (name, ...hooks) =>
    Object.fromEntries(hooks.map((hook) => [hook, async () => void calls.push(`${await name} ${hook}`)]));
  const provider = (name) => ({
    provide: name,
    useValue: hooked(name, 'onModuleInit', 'onApplicationBootstrap', 'onModuleDestroy'),
  });
  const Store = plug('store', Greeter, recorder('Store'), { inject: ['root', 'feature'] });
  Object.assign(Store.prototype, hooked('plug', 'onStart', 'onStop', 'onModuleInit'));
  const app = await boot({
    imports: [
      plugwell({ modules: [Store], contracts: [Greeter] }),
      nestModule({ providers: [provider('feature')] }),
    ],
    providers: [provider('root')],
  });
  await app.close();

  expect(calls).toEqual([
    'feature onModuleInit',
    'root onModuleInit',
    'plug onStart',
    'feature onApplicationBootstrap',
    'root onApplicationBootstrap',
    'plug onStop',
    'root onModuleDestroy',
    'feature onModuleDestroy',
  ]);
});

test("Nest's classes inject one plug, all of a contract and the container, and see live changes", async () => {
  const source = (word) => `import { Plug } from 'plugwell';
    export default Plug('greeter')(class { #word = '${word}'; greet() { return this.#word; } });`;
  const files = project({ 'plugins/a.js': source('hello') });
  const Consumer = injecting('greeter', allOf('greeter'), PlugwellContainer);
  const app = await boot({
    imports: [
      plugwell({ root: files.root, paths: ['plugins'], reloadable: true, contracts: ['greeter'] }),
      nestModule({ providers: [Consumer] }),
    ],
  });
  const [one, all, container] = app.get(Consumer).args;
  const { greet } = one;
  expect([one.greet(), Array.isArray(all), all.length, Object.keys(all)]).toEqual(['hello', true, 1, ['0']]);

  files.write({ 'plugins/a.js': source('good day') });
  await container.reload();
  expect([one.greet(), greet(), all[0].greet()]).toEqual(['good day', 'good day', 'good day']);
  expect(one).toBeInstanceOf(container.resolve('greeter').constructor);

  files.write({ 'plugins/b.js': source('hi') });
  await container.reload();
  expect([...all].map((each) => each.greet())).toEqual(['good day', 'hi']);
  expect(thrownBy(() => one.greet()).code).toBe('AMBIGUOUS');
  await app.close();
  expect(thrownBy(() => all.length).code).toBe('DISPOSED');
});

test('overrideProvider reaches the plugs, and replaces a plug for plugs and for Nest, also without init()', async () => {
  const User = plug('user', [], recorder('User'), { inject: [Greeter] });
  const metadata = {
    imports: [plugwell({ modules: [greeter('hello', { inject: ['name'] }), User], contracts: [Greeter] })],
    providers: [{ provide: 'name', useValue: 'Ann' }],
  };
  const renamed = await compile(metadata, (builder) => builder.overrideProvider('name').useValue('Bob'));
  expect(renamed.get(Greeter).greet()).toBe('hello Bob');

  const fake = { greet: () => 'fake' };
  const faked = await boot(metadata, (builder) => builder.overrideProvider(Greeter).useValue(fake));
  expect(faked.get(Greeter)).toBe(fake);
  expect(faked.get(PlugwellContainer).resolve(User).args[0]).toBe(fake);
});

test('forRootAsync takes its options from providers, and its contracts beside the factory', async () => {
  const imports = [nestModule({ providers: [{ provide: 'off', useValue: ['b'] }], exports: ['off'] })];
  const modules = [greeter('a'), greeter('b')];
  const useFactory = async (disabled) => ({ modules, disabled });
  const app = await boot({
    imports: [PlugwellModule.forRootAsync({ imports, inject: ['off'], useFactory, contracts: [Greeter] })],
  });
  expect(app.get(Greeter).greet()).toBe('a');

  const late = PlugwellModule.forRootAsync({ useFactory: () => ({ modules, contracts: [Greeter] }) });
  await expect(compile({ imports: [late] })).rejects.toThrow('Pass them beside useFactory');
  expect(() => PlugwellModule.forRoot({ path: [] })).toThrow('Did you mean "paths"');
});

test("a found class that is also Nest's provider is built once, by Nest, and listed once", async () => {
  const [Own, Aliased] = [greeter('own'), greeter('aliased')];
  const app = await boot({
    imports: [plugwell({ modules: [Own, Aliased] })],
    providers: [Own, { provide: Greeter, useClass: Aliased }],
  });
  const all = app.get(PlugwellContainer).resolveAll(Greeter);
  expect(all.map((each) => each.greet())).toEqual(['aliased', 'own']);
  expect([all[1] === app.get(Own), Own.built, Aliased.built]).toEqual([true, 1, 1]);
});

test('a provider that a plug cannot hold is reported at start-up, and a transient one is built for it', async () => {
  const [Request, Fresh] = [recorder('Request'), recorder('Fresh')];
  Injectable({ scope: Scope.REQUEST })(Request);
  Injectable({ scope: Scope.TRANSIENT })(Fresh);
  const keeping = (name) => nestModule({ providers: [{ provide: 'config', useValue: name }] }, name);
  const modules = Object.entries({ a: Request, b: 'config', c: Fresh }).map(([id, token]) =>
    plug(id, 'user', recorder(id), { inject: [token] }),
  );
  const app = await boot({
    imports: [plugwell({ modules }), keeping('Mail'), keeping('Shop')],
    providers: [Request, Fresh],
  });
  const container = app.get(PlugwellContainer);

  expect(container.diagnostics.map((each) => each.message)).toEqual([
    expect.stringContaining('Request is request-scoped'),
    expect.stringContaining('Mail and Shop each provide config'),
  ]);
  expect(container.resolveAll('user').map((each) => namesOf(each.args))).toEqual([['Fresh']]);
});

test('a plug that is used in a constructor never gets a provider that Nest has not built', async () => {
  class Eager {
    constructor(one) {
      one.greet();
    }
  }
  Inject(Greeter)(Eager, undefined, 0);
  const slow = { provide: 'name', useFactory: () => new Promise(() => {}) };
  const imports = [plugwell({ modules: [greeter('hello', { inject: ['name'] })], contracts: [Greeter] })];
  await expect(compile({ imports, providers: [Eager, slow] })).rejects.toThrow('not in a constructor');
});

test('a module that inspects every provider neither starts a plug early nor trips over an empty contract', async () => {
  class Base {
    greet() {}
  }
  const Hello = plug('hello', Base, recorder('Hello', Base));
  class Explorer {
    seen = [];
    constructor(discovery) {
      this.discovery = discovery;
    }
    onModuleInit() {
      for (const { instance } of this.discovery.getProviders().filter((each) => each.instance)) {
        const methods = new MetadataScanner().getAllMethodNames(Object.getPrototypeOf(instance));
        this.seen.push(instance.constructor, ...methods.map((name) => instance[name]));
      }
      this.builtEarly ??= Hello.built;
    }
    onApplicationBootstrap() {
      this.onModuleInit();
    }
  }
  Inject(DiscoveryService)(Explorer, undefined, 0);
  const app = await boot({
    imports: [DiscoveryModule, plugwell({ modules: [Hello], contracts: [Base, Greeter] })],
    providers: [Explorer],
  });
  expect([app.get(Explorer).builtEarly, app.get(Explorer).seen.includes(Hello)]).toEqual([0, true]);
});

test('a method that is a plug is injected as a function', async () => {
  const Command = contract('test.Command');
  class Files {
    open(name) {
      return `${this.constructor.name} opens ${name}`;
    }
  }
  Plug(Command)(Files.prototype, 'open');
  const app = await boot({
    imports: [plugwell({ modules: [plug('files', [], Files)], contracts: [Command] })],
  });
  expect([app.get(Command)('a'), app.get(allOf(Command))[0]('b')]).toEqual([
    'Files opens a',
    'Files opens b',
  ]);
});

test('under strict, a broken plug fails init()', async () => {
  const modules = [plug('lost', [], recorder('Lost'), { inject: ['absent'] })];
  await expect(boot({ imports: [plugwell({ modules, strict: true })] })).rejects.toMatchObject({
    code: 'MISSING_DEPENDENCY',
  });
});
