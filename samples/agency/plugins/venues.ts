import { Plug, PlugDescription, PlugDisplayName } from 'plugwell/decorators';
import { z } from 'zod';
import {
  Branch,
  Store,
  type Collection,
  type Entry,
  type Group,
  type Problems,
  type Values,
} from '../contracts.js';

const columns = 'm3 9 9-5 9 5zM6 12v5M10 12v5M14 12v5M18 12v5M3 20h18';

const Settings = z.object({
  largestHouse: z.int().min(1).default(5000).meta({ title: 'Largest house that we book' }),
  needsEmail: z.boolean().default(false).meta({ title: 'Insist on a box office email' }),
});

@Plug(Branch, { id: 'venues', settings: Settings, inject: [Store, Settings], metadata: { icon: columns } })
@PlugDisplayName('Venues')
@PlugDescription('The stages that we book, and how many they hold')
export class Venues implements Branch {
  readonly records: Collection;

  constructor(
    store: Store,
    private readonly settings: z.infer<typeof Settings>,
  ) {
    this.records = store.open('venues', samples);
  }

  editor(): Group[] {
    return [
      {
        title: 'The place',
        fields: [
          { name: 'name', label: 'Name', kind: 'text', required: true },
          { name: 'email', label: 'Box office email', kind: 'email', required: this.settings.needsEmail },
          { name: 'directions', label: 'Directions', kind: 'notes' },
        ],
      },
      {
        title: 'The house',
        fields: [
          { name: 'capacity', label: 'Capacity', kind: 'count', required: true },
          { name: 'seats', label: 'Seats', kind: 'count' },
        ],
      },
    ];
  }

  check({ capacity, seats }: Values): Problems {
    const { largestHouse } = this.settings;
    if (Number(capacity) > largestHouse) return { capacity: `We book no house above ${largestHouse}.` };
    return Number(seats) > Number(capacity) ? { seats: `The house holds only ${capacity}.` } : {};
  }
}

const samples: Entry[] = [
  {
    id: 'teacup',
    values: {
      name: 'The Teacup Theatre',
      email: 'teacup@example.com',
      directions: 'Cross the saucer. The stage door is under the handle.',
      capacity: '120',
      seats: '90',
    },
  },
  {
    id: 'lighthouse',
    values: {
      name: 'The Upside-Down Lighthouse',
      email: 'lighthouse@example.com',
      directions: 'Enter at the top, which is at the bottom.',
      capacity: '60',
    },
  },
  {
    id: 'cloud',
    values: {
      name: 'The Drifting Cloud Pavilion',
      email: 'cloud@example.com',
      directions: 'Depends on the wind.',
      capacity: '900',
    },
  },
];
