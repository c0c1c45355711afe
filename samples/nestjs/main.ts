import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PlugwellContainer, PlugwellModule } from 'plugwell/nestjs';
import { refuseForeignRequests } from '../shared/loopback.js';
import { say } from '../shared/say.js';
import { Route } from './contracts.js';
import { NotesService } from './notes.service.js';
import { PlugRoutesController } from './plug-routes.controller.js';

@Module({
  imports: [PlugwellModule.forRoot({ root: import.meta.dirname, paths: ['plugins'], watch: true })],
  providers: [NotesService],
  controllers: [PlugRoutesController],
})
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: ['error', 'warn'] });
app.use(refuseForeignRequests).enableShutdownHooks();
await app.listen(process.env.PORT ?? 3003, '127.0.0.1');

for (const { metadata, description } of app.get(PlugwellContainer).plugs(Route))
  say(`${metadata.method} ${metadata.path}: ${description}`);
say('Add or edit a file in plugins/, and the next request gets its routes.');
say(`Listening on ${await app.getUrl()}`);
