// Times one reader's start in this new process. RGBA pixels come on standard input.
import { readFileSync } from 'node:fs';
import { openReaders } from './readers.js';
import { timed } from './report.js';

const [name, width, height] = process.argv.slice(2);
const picture = { data: new Uint8ClampedArray(readFileSync(0)), width: +width, height: +height };

const load = await timed(() => openReaders([name]));
const read = await timed(() => load.value[0].read(picture));
console.log(JSON.stringify({ load: load.time, read: read.time, results: read.value.length }));
