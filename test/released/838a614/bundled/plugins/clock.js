import { Service } from 'plugwell';
import { Clock } from '../contracts.js';

export class FixedClock extends Clock {
  now = 'noon';
}
Service()(FixedClock);
