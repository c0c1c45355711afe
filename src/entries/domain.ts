import { compilerArgument } from '../isolation/compile/answer.js';
import { runCompiler } from '../isolation/compile/main.js';
import { runGuest } from '../isolation/guest/main.js';

const [role, cacheDir] = process.argv.slice(2);
if (role === compilerArgument) runCompiler(cacheDir);
else runGuest();
