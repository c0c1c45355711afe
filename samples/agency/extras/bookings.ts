// Copy this file into ../plugins while the page is open.
import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Branch, Store, type Collection, type Entry, type Group } from '../contracts.js';

const calendar = 'M4 6h16v14H4zM4 11h16M8 3v5M16 3v5';

@Plug(Branch, {
  id: 'bookings',
  inject: [Store],
  requires: { performers: '*', venues: '*' },
  metadata: { icon: calendar },
})
@PlugDisplayName('Bookings')
@PlugDescription('Who plays where, and when')
export class Bookings implements Branch {
  readonly records: Collection;

  constructor(private readonly store: Store) {
    this.records = store.open('bookings', samples);
  }

  editor(): Group[] {
    return [
      {
        title: 'The show',
        fields: [
          { name: 'name', label: 'Name', kind: 'text', required: true },
          { name: 'date', label: 'Date', kind: 'date', required: true },
          { name: 'act', label: 'Act', kind: 'choice', choices: this.namesIn('performers') },
          { name: 'venue', label: 'Venue', kind: 'choice', choices: this.namesIn('venues') },
        ],
      },
    ];
  }

  private namesIn(collection: string): string[] {
    const entries = this.store.open(collection).all();
    return entries.flatMap(({ values }) => values.name ?? []);
  }
}

const samples: Entry[] = [
  {
    id: 'gala',
    values: {
      name: 'Midwinter Gala',
      date: '2031-12-21',
      act: 'The Clockwork Penguins',
      venue: 'The Teacup Theatre',
    },
  },
];
