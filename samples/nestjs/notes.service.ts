import { Injectable, type OnModuleInit } from '@nestjs/common';

/** An ordinary provider of Nest's, which knows nothing of plugs. */
@Injectable()
export class NotesService implements OnModuleInit {
  readonly notes: string[] = [];

  onModuleInit(): void {
    this.notes.push('Buy milk');
  }
}
