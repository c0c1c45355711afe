import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { Branch, Store, type Collection, type Entry, type Group } from '../contracts.js';

const star = 'm12 3 2.7 5.9 6.3.7-4.7 4.3 1.3 6.4-5.6-3.2-5.6 3.2 1.3-6.4L3 9.6l6.3-.7z';

@Plug(Branch, { id: 'performers', inject: [Store], metadata: { icon: star } })
@PlugDisplayName('Performers')
@PlugDescription('The acts on our books, with their fees and their needs')
export class Performers implements Branch {
  readonly records: Collection;

  constructor(store: Store) {
    this.records = store.open('performers', samples);
  }

  editor(): Group[] {
    const genres = ['Acrobatics', 'Comedy', 'Dance', 'Magic', 'Music', 'Puppetry'];
    return [
      {
        title: 'The act',
        fields: [
          { name: 'name', label: 'Name', kind: 'text', required: true },
          { name: 'genre', label: 'Genre', kind: 'choice', choices: genres },
          { name: 'billing', label: 'Billing', kind: 'notes' },
        ],
      },
      {
        title: 'Terms',
        fields: [
          { name: 'fee', label: 'Fee a night (£)', kind: 'count' },
          { name: 'minutes', label: 'Set length (minutes)', kind: 'count' },
          { name: 'email', label: 'Email', kind: 'email' },
          { name: 'free', label: 'Free from', kind: 'date' },
          { name: 'rider', label: 'Rider', kind: 'notes' },
        ],
      },
    ];
  }
}

const samples: Entry[] = [
  {
    id: 'penguins',
    values: {
      name: 'The Clockwork Penguins',
      genre: 'Dance',
      billing:
        'Twelve wind-up penguins tap their way through the history of the Antarctic, in strict time and full evening dress.',
      fee: '1200',
      minutes: '45',
      email: 'penguins@example.com',
      free: '2031-03-14',
      rider: 'A level stage, a cold dressing room, and rewinding in the interval.',
    },
  },
  {
    id: 'kazoos',
    values: {
      name: 'The Lunar Kazoo Orchestra',
      genre: 'Music',
      billing: 'The great symphonies, hummed by forty players.',
      fee: '2400',
      email: 'kazoos@example.com',
    },
  },
  {
    id: 'teaspoons',
    values: {
      name: 'The Vanishing Teaspoons',
      genre: 'Magic',
      billing: 'Nobody has yet seen the whole act.',
      fee: '650',
      email: 'teaspoons@example.com',
    },
  },
  {
    id: 'socks',
    values: {
      name: 'The Odd Sock Opera',
      genre: 'Puppetry',
      billing: 'A tragedy of separation, in three washes.',
      fee: '480',
      email: 'socks@example.com',
    },
  },
];
