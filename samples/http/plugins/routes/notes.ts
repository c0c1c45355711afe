import { Plug, PlugDescription } from 'plugwell/decorators';
import { Route, type Exchange } from '../../contracts.js';
import { NoteStore } from '../note-store.js';
import { RequestLog } from '../request-log.js';

@Plug(Route, { metadata: { method: 'GET', path: '/notes' }, inject: [NoteStore] })
@PlugDescription('Lists the notes')
export class ListNotes implements Route {
  constructor(private readonly store: NoteStore) {}

  handle({ response }: Exchange): void {
    response.json(this.store.notes);
  }
}

@Plug(Route, {
  metadata: { method: 'POST', path: '/notes' },
  lifetime: 'scoped',
  inject: [NoteStore, RequestLog],
})
@PlugDescription('Adds a note from { "text": "..." }')
export class AddNote implements Route {
  constructor(
    private readonly store: NoteStore,
    private readonly log: RequestLog,
  ) {}

  handle({ id, request, response }: Exchange): void {
    const text: unknown = request.body?.text;
    if (typeof text !== 'string') {
      response.status(400).json({ error: 'Send JSON with a string under "text".' });
      return;
    }
    const note = { text, requestId: id };
    this.store.notes.push(note);
    this.log.add('added a note');
    response.status(201).json(note);
  }
}
