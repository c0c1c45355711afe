import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout, project } from '../support/project.js';

const compilerOptions = {
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  types: [],
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};
const packages = ['reflect-metadata', 'tsyringe', 'inversify', 'inversify7', 'inversify8'];

test('TypeScript files written for each peer run untouched under plain node', async () => {
  const sources = packages.slice(1).map((name) => [
    `${name}/csv.ts`,
    `import { inject, injectable } from '${name}';
     import { Clock } from '../shared.js';
     @injectable()
     export class Csv {
       constructor(readonly clock: Clock, @inject('separator') readonly separator: string) {}
       render() { return [this.clock.now, 'b'].join(this.separator); }
     }`,
  ]);
  const app = project(
    {
      'tsconfig.json': { compilerOptions },
      'shared.js': `export class Clock { now = 'a' }`,
      ...Object.fromEntries(sources),
    },
    { packages },
  );
  const rendered = await app.host(`
    import { contract, discover } from 'plugwell';
    import { inversifyAdapter } from 'plugwell/inversify';
    import { tsyringeAdapter } from 'plugwell/tsyringe';
    import { Clock } from './shared.js';
    const Exporter = contract('Exporter', { members: ['render'] });
    const join = (name, adapter) =>
      discover({ paths: [name], conventions: [{ contract: Exporter }], adapter, strict: true });

    const { container } = await import('tsyringe');
    container.registerInstance('separator', ',');
    await join('tsyringe', tsyringeAdapter(container));
    const exporters = container.resolveAll(Exporter);
    for (const name of ['inversify', 'inversify7', 'inversify8']) {
      const host = new (await import(name)).Container();
      host.bind('separator').toConstantValue(';');
      host.bind(Clock).toConstantValue(new Clock());
      await join(name, inversifyAdapter(host));
      exporters.push(...host.getAll(Exporter));
    }
    console.log(JSON.stringify(exporters.map((each) => each.render())));`);

  expect(rendered).toEqual(['a,b', 'a;b', 'a;b', 'a;b']);
});

test('the compiler accepts each real container, and only for its own adapter', async () => {
  const app = project(
    {
      'tsconfig.json': { compilerOptions: { ...compilerOptions, noEmit: true, skipLibCheck: true } },
      'main.ts': `
        import { discover } from 'plugwell';
        import { inversifyAdapter } from 'plugwell/inversify';
        import { tsyringeAdapter } from 'plugwell/tsyringe';
        import { container } from 'tsyringe';
        import { Container as Six } from 'inversify';
        import { Container as Seven } from 'inversify7';
        import { Container as Eight } from 'inversify8';
        await discover({ adapter: tsyringeAdapter(container) });
        for (const each of [new Six(), new Seven(), new Eight()]) await discover({ adapter: inversifyAdapter(each) });
        // @ts-expect-error
        tsyringeAdapter(new Eight());
        // @ts-expect-error
        inversifyAdapter(container);`,
    },
    { packages },
  );
  expect(await app.node([path.join(checkout, 'node_modules/typescript/bin/tsc')])).toMatchObject({
    code: 0,
    stdout: '',
  });
});

test('a convention finds each injectable class of @eclipse-glsp/server once, and inversify builds them', async () => {
  const app = project({}, { packages: ['inversify', '@eclipse-glsp/server'] });
  const result = await app.host(`
    import { readdirSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { contract, discover } from 'plugwell';
    import { inversifyAdapter } from 'plugwell/inversify';
    const require = createRequire(import.meta.url);
    const root = 'node_modules/@eclipse-glsp/server/lib/common';
    const glsp = require('./' + root);
    const host = new (require('inversify').Container)();
    host.bind(glsp.ClientId).toConstantValue('client-1');
    host.bind(glsp.Logger).toConstantValue(new glsp.NullLogger());

    const Part = contract('glsp.Part');
    const matched = [];
    const match = (cls, file) => Reflect.hasOwnMetadata('inversify:paramtypes', cls) && matched.push([cls, file]) > 0;
    const container = await discover({
      root, paths: ['.'], conventions: [{ contract: Part, match }], adapter: inversifyAdapter(host), onDiagnostic() {},
    });
    const [ours, theirs] = [container.resolveAll(Part), host.getAll(Part)];
    console.log(JSON.stringify({
      files: readdirSync(root, { recursive: true }).filter((each) => /(?<!\\.spec)\\.js$/.test(each)).length,
      matches: matched.length,
      classes: new Set(matched.map(([cls]) => cls)).size,
      barrels: matched.map(([, file]) => file).filter((file) => ('/' + file).endsWith('/index.js')),
      built: ours.map((each) => each.constructor.name).toSorted(),
      isSame: ours.length === theirs.length && ours.every((each, at) => each === theirs[at]),
      hasLogger: container.resolve(glsp.DefaultCommandStack).logger === host.get(glsp.Logger),
      codes: container.diagnostics.map((each) => each.code),
    }));`);

  expect(result).toMatchObject({
    files: 92,
    matches: 65,
    classes: 65,
    barrels: [],
    isSame: true,
    hasLogger: true,
  });
  expect(result.built).toEqual([
    'AbstractModelValidator',
    'ActionHandlerRegistry',
    'ContextActionsProviderRegistry',
    'ContextMenuItemProvider',
    'DefaultCommandStack',
    'DefaultToolPaletteItemProvider',
    'GLSPModule',
    'GLSPServerLauncher',
    'GModelDiagramModule',
    'GModelFactoryNullImpl',
    'GModelIndex',
    'JsonRpcGLSPServerLauncher',
    'JsonrpcClientProxy',
    'LabelEditValidator',
    'MultiRegistry',
    'NavigationTargetResolver',
    'NullLogger',
    'OperationHandlerRegistry',
    'Registry',
    'RequestContextActionsHandler',
    'ResolveNavigationTargetsActionHandler',
    'ToolPaletteItemProvider',
  ]);
  expect(result.codes).toHaveLength(65 - result.built.length);
  // The rest need what a diagram's own modules bind. The plan sees each of those before a constructor runs.
  expect(new Set(result.codes)).toEqual(new Set(['MISSING_DEPENDENCY', 'UNKNOWN_PARAMETER']));
});
