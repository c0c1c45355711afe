import { Service } from 'plugwell/decorators';
import { Logger } from '../contracts.js';

export interface Note {
  readonly text: string;
  readonly requestId: string;
}

/** A singleton: every request shares it. */
@Service({ inject: [Logger] })
export class NoteStore {
  readonly notes: Note[] = [];

  constructor(private readonly log: Logger) {}

  onStop(): void {
    this.log.info(`The store closed. Notes: ${this.notes.length}`);
  }
}
