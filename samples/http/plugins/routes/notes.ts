import { current, Plug, PlugDescription, Service } from 'plugwell/decorators';
import { Route, type Exchange } from '../../contracts.js';
import { NoteStore } from '../note-store.js';
import { RequestLog } from '../request-log.js';

/** One instance serves every request, and `current` leads it to the log of the request that is running. */
@Service({ inject: [NoteStore, current(RequestLog)] })
export class Notes {
  constructor(
    private readonly store: NoteStore,
    private readonly requestLog: () => RequestLog,
  ) {}

  @Plug(Route, { metadata: { method: 'GET', path: '/notes' } })
  @PlugDescription('Lists the notes')
  list({ response }: Exchange): void {
    response.json(this.store.notes);
  }

  @Plug(Route, { metadata: { method: 'POST', path: '/notes' } })
  @PlugDescription('Adds a note from { "text": "..." }')
  add({ id, request, response }: Exchange): void {
    const text: unknown = request.body?.text;
    if (typeof text !== 'string') {
      response.status(400).json({ error: 'Send JSON with a string under "text".' });
      return;
    }
    const note = { text, requestId: id };
    this.store.notes.push(note);
    this.requestLog().add('added a note');
    response.status(201).json(note);
  }
}
