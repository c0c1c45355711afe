import { runGuest } from '../isolation/guest/main.js';

runGuest();
