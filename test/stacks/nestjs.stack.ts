import { describe, expect, test } from 'vitest';
import { installedProject } from './stack.js';

const packages = [
  '@nestjs/common@11.2.14',
  '@nestjs/core@11.2.14',
  '@nestjs/testing@11.2.14',
  'rxjs@7.8.2',
  'jest@30.5.2',
  'ts-jest@29.4.15',
  'typescript@5.9.3',
  '@types/jest@30.0.0',
];

/** The settings of a new Nest project: CommonJS, legacy decorators with metadata, and ts-jest. */
const files = {
  'package.json': {
    name: 'app',
    jest: {
      moduleFileExtensions: ['js', 'json', 'ts'],
      rootDir: 'src',
      testRegex: '.*\\.spec\\.ts$',
      transform: { '^.+\\.(t|j)s$': 'ts-jest' },
      testEnvironment: 'node',
    },
  },
  'tsconfig.json': {
    compilerOptions: {
      module: 'nodenext',
      moduleResolution: 'nodenext',
      esModuleInterop: true,
      isolatedModules: true,
      declaration: true,
      emitDecoratorMetadata: true,
      experimentalDecorators: true,
      target: 'ES2023',
      outDir: './dist',
      skipLibCheck: true,
      strictNullChecks: true,
    },
  },
  'src/contracts.ts': `
    import { contract } from 'plugwell/decorators';
    export interface Greeter { greet(): string }
    export const Greeter = contract<Greeter>('app.Greeter');`,
  'src/names.service.ts': `
    import { Injectable } from '@nestjs/common';
    @Injectable()
    export class NamesService {
      name = 'nobody';
      onModuleInit() { this.name = 'Ann'; }
    }`,
  'src/plugins/english.ts': `
    import { Plug } from 'plugwell/decorators';
    import { Greeter } from '../contracts';
    import { NamesService } from '../names.service';
    @Plug(Greeter)
    export class English implements Greeter {
      private name = '';
      constructor(private readonly names: NamesService) {}
      onStart() { this.name = this.names.name; }
      greet() { return 'Hello, ' + this.name; }
    }`,
  'src/app.module.ts': `
    import { Inject, Injectable, Module } from '@nestjs/common';
    import { PlugwellContainer, PlugwellModule, allOf } from 'plugwell/nestjs';
    import { Greeter } from './contracts';
    import { NamesService } from './names.service';
    @Injectable()
    export class AppService {
      constructor(
        private readonly one: Greeter,
        @Inject(allOf(Greeter)) private readonly all: readonly Greeter[],
        private readonly container: PlugwellContainer,
      ) {}
      report() { return [this.one.greet(), this.all.length, this.container.plugs(Greeter)[0].id]; }
    }
    @Module({
      imports: [PlugwellModule.forRoot({ root: __dirname, paths: ['plugins'], contracts: [Greeter], strict: true })],
      providers: [AppService, NamesService],
    })
    export class AppModule {}`,
  'src/main.ts': `
    import { NestFactory } from '@nestjs/core';
    import { AppModule, AppService } from './app.module';
    void NestFactory.createApplicationContext(AppModule, { logger: ['error', 'warn'] }).then((app) => {
      console.log(JSON.stringify(app.get(AppService).report()));
      return app.close();
    });`,
  'src/app.spec.ts': `
    import { Test } from '@nestjs/testing';
    import { AppModule, AppService } from './app.module';
    import { Greeter } from './contracts';
    import { NamesService } from './names.service';
    import { English } from './plugins/english';
    test('a plug gets the overridden provider', async () => {
      const builder = Test.createTestingModule({ imports: [AppModule] });
      const app = await builder.overrideProvider(NamesService).useValue({ name: 'Bob' }).compile();
      await app.init();
      expect(app.get(AppService).report()).toEqual(['Hello, Bob', 1, 'plugins/english#English']);
      expect(app.get(Greeter)).toBeInstanceOf(English);
      await app.close();
    });`,
};

describe('NestJS', () => {
  test('a default project builds with tsc, runs, and passes its tests under ts-jest', async () => {
    const app = await installedProject(packages, files);
    await app.output(process.execPath, ['node_modules/typescript/bin/tsc']);
    const { stdout, stderr } = await app.run(process.execPath, ['dist/main.js']);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual(['Hello, Ann', 1, 'plugins/english#English']);

    const jest = await app.run(process.execPath, ['node_modules/jest/bin/jest.js']);
    expect(jest).toMatchObject({ code: 0, stderr: expect.stringContaining('1 passed') });
  });
});
