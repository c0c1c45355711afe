import { value, type DiscoverOptions } from 'plugwell';

export default { paths: ['../../plugins/left-out.js'], provide: [value('database', {})], disabled: ['retired'] } satisfies DiscoverOptions;
