import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { blank, draw } from '../support/draw.js';
import { bwipSymbol } from '../support/encoders.js';
import { imageOf, sample, scratchFolder } from '../support/files.js';

const root = new URL('../../', import.meta.url);
const manifest = JSON.parse(readFileSync(new URL('package.json', root)));
const command = fileURLToPath(new URL(manifest.bin.quietzone, root));
const folder = scratchFolder();
const png = (picture) => imageOf(picture).png().toBuffer();

const HOSTILE = 'a\x1b[2J\nb\x7f';
folder.write('one.png', await png(sample('first')));
folder.write('two.png', await png(sample('second')));
folder.write('hostile.png', await png(sample(HOSTILE)));
folder.write('blank.png', await png(blank(40, 40)));
folder.write('retail.png', await png(draw(bwipSymbol('ean13', '4006381333931'), { scale: 6 })));
folder.write('notes.txt', 'no picture');

function run(args, { input, preload = [] } = {}) {
  const options = { cwd: folder.path, input, encoding: 'utf8' };
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...preload, command, ...args],
    options,
  );
  return { status, stdout, stderr };
}

/** Node has no pseudo-terminal, so the streams are only marked as terminals. */
function runOnTerminal(args) {
  const mark = 'for (const name of ["stdin", "stdout", "stderr"]) process[name].isTTY = true;';
  return run(args, { preload: ['--require', folder.write('terminal.cjs', mark)] });
}

test('prints format and text, with the file where there are several', () => {
  assert.deepEqual(run(['one.png']), { status: 0, stdout: 'qr_code: first\n', stderr: '' });
  assert.deepEqual(run(['one.png', 'two.png']), {
    status: 0,
    stdout: 'one.png: qr_code: first\ntwo.png: qr_code: second\n',
    stderr: '',
  });
});

test('reads standard input', async () => {
  const input = await png(sample('piped'));
  assert.equal(run(['--raw'], { input }).stdout, 'piped\n');
  assert.equal(run(['--raw', 'one.png', '-'], { input }).stdout, 'first\npiped\n');
});

test('exits with 1 where a file has none of the formats', () => {
  assert.deepEqual(run(['--formats', 'ean_13,upc_a', 'one.png', 'retail.png']), {
    status: 1,
    stdout: 'retail.png: ean_13: 4006381333931\n',
    stderr: 'quietzone: one.png: no barcode found\n',
  });
});

test('goes on after a bad file, with a line of JSON for each, and exits with 2', () => {
  const files = ['notes.txt', 'missing.png', 'one.png', 'blank.png'];
  const { status, stdout, stderr } = run(['--json', ...files]);
  const records = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    records.map(({ file }) => file),
    files,
  );
  assert.deepEqual(
    records.map(({ error, barcodes }) => error?.code ?? barcodes.map(({ bytes }) => atob(bytes))),
    ['unsupported-image', 'invalid-argument', ['first'], []],
  );
  assert.match(stderr, /notes\.txt: .*not an image.*\n.*missing\.png: .*no such file/);
  assert.equal(status, 2);
});

test('escapes control characters on a terminal and in JSON, but not in a pipe', () => {
  assert.equal(run(['--raw', 'hostile.png']).stdout, `${HOSTILE}\n`);
  assert.equal(runOnTerminal(['--raw', 'hostile.png']).stdout, 'a\\x1b[2J\\x0ab\\x7f\n');
  assert.match(
    runOnTerminal(['\x9b\u202e.png']).stderr,
    /^quietzone: \\x9b\\u202e\.png: [ -~]+\n$/,
  );
  const json = run(['--json', 'hostile.png']).stdout;
  assert.match(json, /^[ -~]+\n$/);
  assert.equal(JSON.parse(json).barcodes[0].text, HOSTILE);
});

test('shows progress on a terminal, and clears it', () => {
  const { stderr } = runOnTerminal(['one.png', 'two.png']);
  assert.equal(stderr, 'Reading 1 of 2\r\x1b[KReading 2 of 2\r\x1b[K');
});

test('--grade prints the grade and its parameters', () => {
  const { stdout } = run(['--grade', 'retail.png']);
  assert.match(
    stdout,
    /^ean_13: 4006381333931\n {2}grade \d\.\d of 4, an estimate after ISO\/IEC 15416\n/,
  );
  assert.match(stdout, /symbolContrast +4\.0/);
});

test('prints help and the version', () => {
  const help = run(['--help']);
  assert.match(help.stdout, /^Usage: quietzone.*--json.*upc_e.*Exit code/s);
  assert.equal(help.status, 0);
  assert.equal(run(['--version']).stdout, `${manifest.version}\n`);
});

test('names the fault in a bad command line, and exits with 2', () => {
  const FAULTS = [
    [['--jsno', 'one.png'], /--jsno/],
    [['--formats', 'qr', 'one.png'], /qr_code.*"qr"/],
    [['--raw', '--json', 'one.png'], /--raw/],
    [[], /Name an image file/],
  ];
  for (const [args, fault] of FAULTS) {
    const { status, stdout, stderr } = runOnTerminal(args);
    assert.match(stderr, fault);
    assert.deepEqual([status, stdout], [2, '']);
  }
});

test('ends quietly when its reader has gone', async () => {
  const child = spawn(process.execPath, [command, 'one.png', 'two.png'], { cwd: folder.path });
  child.stdout.destroy();
  const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  assert.deepEqual([status, errors.join('')], [0, '']);
});
