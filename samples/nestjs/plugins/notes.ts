import { BadRequestException } from '@nestjs/common';
import { Plug, PlugDescription, Service } from 'plugwell/decorators';
import { Route } from '../contracts.js';
import { NotesService } from '../notes.service.js';

@Service({ inject: [NotesService] })
export class Notes {
  constructor(private readonly service: NotesService) {}

  @Plug(Route, { metadata: { method: 'GET', path: '/notes' } })
  @PlugDescription('Lists the notes')
  list(): string[] {
    return this.service.notes;
  }

  @Plug(Route, { metadata: { method: 'POST', path: '/notes' } })
  @PlugDescription('Adds a note')
  add(body: unknown): string[] {
    const { text } = (body ?? {}) as { text?: unknown };
    if (typeof text !== 'string') throw new BadRequestException('Send { "text": "…" } as JSON.');
    this.service.notes.push(text);
    return this.service.notes;
  }
}
