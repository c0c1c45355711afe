import path from 'node:path';
import { expect, test } from 'vitest';
import { checkout } from '../support/project.js';
import { launch, patiently, sample } from './sample.js';

test("the NestJS sample serves its plugs' routes, and those of a plug that is added while it runs", async () => {
  const copy = sample('nestjs');
  copy.link('node_modules/@nestjs', path.join(checkout, 'node_modules/@nestjs'));
  const { url, write, child, closed, output } = await launch(copy);
  const get = (route) => fetch(url + route).then((response) => response.json());
  const post = (body) =>
    fetch(`${url}/notes`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });

  expect([(await post({ text: 'Call Ann' })).status, (await post({})).status]).toEqual([200, 400]);
  expect(await get('/notes')).toEqual(['Buy milk', 'Call Ann']);
  expect(await get('/count')).toMatchObject({ statusCode: 404 });

  write({
    'plugins/count.ts': `
      import { Inject } from '@nestjs/common';
      import { Plug, Service } from 'plugwell/decorators';
      import { Route } from '../contracts.js';
      import { NotesService } from '../notes.service.js';
      @Service()
      export class Count {
        constructor(@Inject(NotesService) private readonly service: NotesService) {}
        @Plug(Route, { metadata: { method: 'GET', path: '/count' } })
        count() { return { count: this.service.notes.length }; }
      }`,
  });
  await patiently(async () => expect(await get('/count')).toEqual({ count: 2 }));

  child.kill('SIGTERM');
  await closed;
  expect(output()).not.toMatch(/Warning|ERROR/);
});
